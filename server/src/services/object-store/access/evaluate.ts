// Tests one version of an object that need not be in the table `objects`: a staged write, a change in the feed, or a
// content item that a template lists as an object.
//
// The object's own fields are tested in memory, so that a write can stay in its group and a watcher costs no query.
// `passesTest` must mean what query/filter-sql.ts does, and the model test of access holds the two together. A test of
// other objects runs that SQL itself.
import { sql } from "kysely";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { foldForSearch, markWords } from "../../../lib/text/folding.js";
import type { Sql } from "../../../platform/db/database.js";
import { comparable, isScalar, sortable } from "../comparison.js";
import { reachedValues, soleValue } from "../field-names.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import type { Bound, FieldTest, Predicate } from "../query/filter.js";
import { filterSql, wordNeedles } from "../query/filter-sql.js";
import { type HopTest, isHop } from "./predicates.js";
import { treeCovers } from "./trees.js";

/** The times are needed only if the predicate reads them. */
export type Version = Pick<ObjectRow, "path" | "fields"> & Partial<ObjectRow>;

export type HopTester = (hop: HopTest, version: Version) => Promise<boolean>;

export async function passes(
  predicate: Predicate,
  version: Version,
  testHop: HopTester,
  testField: (test: FieldTest, version: Version) => boolean | Promise<boolean> = passesTest,
): Promise<boolean> {
  if ("parts" in predicate) {
    const decisive = predicate.kind === "any";
    for (const part of predicate.parts)
      if ((await passes(part, version, testHop, testField)) === decisive) return decisive;
    return !decisive;
  }
  if (isHop(predicate)) return testHop(predicate, version);
  if (predicate.kind === "not") return !(await passes(predicate.part, version, testHop, testField));
  if (predicate.kind === "within") return treeCovers(predicate.collection, Path.trusted(version.path));
  return testField(predicate, version);
}

/** Tests a version against the other objects as they are stored. */
export async function passesHop(
  database: Sql,
  siteId: number,
  hop: HopTest,
  { path, fields }: Version,
): Promise<boolean> {
  const { rows } = await sql`select from (
    select ${siteId}::int as site_id, ${path}::text collate "C" as path, ${JSON.stringify(fields)}::jsonb as fields
  ) o where ${filterSql(hop, "o")}`.execute(database);
  return rows.length > 0;
}

export function passesTest(test: FieldTest, version: Version): boolean {
  const { field, comparison } = test;
  const written = field.builtIn ? [soleValue(version as ObjectRow, field)] : reachedValues(version.fields, field.names);
  const reached = comparable(written, comparison);
  const elements = reached.flat();
  const texts = (values: unknown[]) => values.filter((value) => typeof value === "string");
  switch (test.kind) {
    case "exists":
      return reached.some((value) => value !== null);
    case "equal":
      return test.values.some((value) =>
        isScalar(value)
          ? elements.includes(value)
          : [...reached, ...elements].some((one) => canonicalJson(one) === canonicalJson(value)),
      );
    case "range": {
      const isInside = (value: unknown, bound: Bound | undefined, sign: number) => {
        if (!bound) return true;
        if (typeof value !== typeof bound.value) return false;
        const order = sign * compare(sortable(value, comparison), sortable(bound.value, comparison));
        return order > 0 || (order === 0 && bound.inclusive);
      };
      return test.ranges.some(({ low, high }) =>
        elements.some((one) => isInside(one, low, 1) && isInside(one, high, -1)),
      );
    }
    case "prefix":
      return texts(elements).some((text) => test.values.some((value) => text.startsWith(value)));
    default: {
      const folded = texts(written.flat()).map(foldForSearch);
      if (test.kind === "contains") return folded.some((text) => test.values.some((value) => text.includes(value)));
      const marked = folded.map((text) => markWords(text).replace(/[ \t\r\n]+/g, " "));
      return wordNeedles(test).some((needle) => marked.some((text) => text.includes(needle)));
    }
  }
}

/** Compares two values of one type. Texts compare by code point. */
const compare = (one: unknown, other: unknown): number =>
  typeof one === "string" ? Buffer.from(one).compare(Buffer.from(other as string)) : Number(one) - Number(other);
