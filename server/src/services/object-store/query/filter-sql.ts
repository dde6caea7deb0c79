import { sql } from "kysely";
import { markWords } from "../../../lib/text/folding.js";
import { type Fragment, INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import { isScalar, sortable } from "../comparison.js";
import { isLive, isLiveRow, isUnexpired } from "../expiry.js";
import { beneath, inCollection, keyOf, startsAs } from "../path-sql.js";
import { ANY_ID, type Path } from "../paths.js";
import { allOf, anyOf, documentOf, elementsOf, jsonPath, orderForm, sortText, unmarked } from "./field-sql.js";
import type { FieldTest, Predicate, Range, ReferenceTest } from "./filter.js";
import { OBJECTS, type Source } from "./source.js";

/** Tests whether the row `o` is a live object of the collection that passes the filter. */
export function matchSql(siteId: number, collection: Path, predicate: Predicate, source: Source): Fragment {
  return sql`${inCollection("o", collection)} and ${passesSql(siteId, collection, predicate, source)}`;
}

/** Does the same for a row that is known to be in the collection. */
export function passesSql(siteId: number, collection: Path, predicate: Predicate, source: Source): Fragment {
  return sql`${INTERRUPTIBLE} and ${isLive("o", siteId, collection)} and ${filterSql(predicate, "o", source)}`;
}

/** Compiles a filter to a condition on a row of `source` under the alias `table`. This alone defines what a filter means. */
export function filterSql(predicate: Predicate, table: string, source = OBJECTS): Fragment {
  switch (predicate.kind) {
    case "all":
      return allOf(predicate.parts.map((part) => filterSql(part, table, source)));
    case "any":
      return anyOf(joinContains(predicate.parts).map((part) => filterSql(part, table, source)));
    case "not":
      return sql`(not ${filterSql(predicate.part, table, source)})`;
    case "within":
      return sql`(${startsAs(table, predicate.collection)})`;
    case "child":
    case "parent": {
      const { collection, part } = predicate;
      const other = `${table}o`;
      const path = sql.ref(`${table}.path`);
      const related =
        predicate.kind === "child"
          ? sql`${sql.ref(`${other}.shape`)} = ${collection.shape} and ${beneath(other, sql`(${path} || ${`/${collection.last}/`}::text)`)}`
          : sql`${sql.ref(`${other}.key`)} = ${keyOf(sql`regexp_replace(${path}, '/[^/]+/[^/]+$', '')`)}`;
      // The offset keeps it a look-up for each object; as a join on a range it could compare every pair.
      return sql`exists (select from objects ${sql.id(other)} where ${sql.ref(`${other}.site_id`)} = ${sql.ref(`${table}.site_id`)}
        and ${INTERRUPTIBLE} and ${related} and ${isUnexpired(other)} and ${filterSql(part, other)} offset 0)`;
    }
    case "reference":
      return referenceSql(predicate, table, source.of(predicate.collection));
    default:
      return testSql(predicate, table);
  }
}

function referenceSql({ reference, collection, part }: ReferenceTest, table: string, targets: Source): Fragment {
  const [other, id] = [`${table}o`, sql.id(`${table}_id`)];
  const steps = reference.target.parts.map((name, at) =>
    name === ANY_ID ? sql`split_part(${sql.id(table, "path")}, '/', ${sql.lit(at + 2)})` : sql`${name}::text`,
  );
  const key = keyOf(sql`(${sql.join([sql`''`, ...steps, sql`(${id} #>> '{}')`], sql` || '/' || `)}) collate "C"`);
  // Only the primary key gives the order that the look-up asks for, so a generic plan is safe.
  return sql`exists (select from ${elementsOf(table, reference.declared.field, "exact")} ${id}, lateral (
      select * from ${targets.rows} target where site_id = ${sql.id(table, "site_id")} and key between ${key} and ${key} order by key limit 1
    ) ${sql.id(other)}
    where jsonb_typeof(${id}) = 'string' and ${sql.id(other, "shape")} = ${collection.shape} and ${INTERRUPTIBLE}
      and ${sql.raw(isLiveRow(other))} and ${filterSql(part, other, targets)} offset 0)`;
}

/** Merges the alternatives that look for texts in the same field, so that the field is read only once. */
function joinContains(alternatives: Predicate[]): Predicate[] {
  const byField = new Map<string, Predicate & { values: string[] }>();
  const others = [];
  for (const one of alternatives) {
    if (one.kind !== "contains") others.push(one);
    else byField.set(one.field.id, { ...one, values: [...(byField.get(one.field.id)?.values ?? []), ...one.values] });
  }
  return [...others, ...byField.values()];
}

function testSql(test: FieldTest, table: string): Fragment {
  const { field, comparison } = test;
  const document = documentOf(table, field, comparison.form);
  // JSON paths compare text by code point, and never match values of different types.
  const someElement = (condition: string, variables: object) =>
    sql`jsonb_path_exists(${document}, ${jsonPath(field, ` ? (@.type() != "array" && (${condition}))`)}, ${JSON.stringify(variables)}::jsonb)`;
  const reached = () => sql`jsonb_path_query(${document}, ${jsonPath(field)})`;

  switch (test.kind) {
    case "exists":
      return sql`exists (select from ${reached()} value where value <> 'null')`;
    case "equal": {
      const scalars = test.values.filter(isScalar);
      const containers = test.values.filter((value) => !isScalar(value)).map((value) => JSON.stringify(value));
      const among = (values: Fragment) =>
        sql`exists (select from ${values} value where value = any(${containers}::jsonb[]))`;
      return anyOf([
        ...(scalars.length ? [someElement("@ == $values[*]", { values: scalars })] : []),
        ...(containers.length ? [among(reached()), among(elementsOf(table, field, comparison.form))] : []),
      ]);
    }
    case "range": {
      const isCollated = ({ low, high }: Range) => comparison.order && typeof (low ?? high)?.value === "string";
      const [collated, plain] = [test.ranges.filter(isCollated), test.ranges.filter((range) => !isCollated(range))];
      const bounds = (ranges: Range[], side: keyof Range) =>
        ranges.map((range) => sortable(range[side]?.value, comparison));
      // If a test has several ranges, they all have the same side and the same operator.
      const signs = Object.entries(test.ranges[0] ?? {}).map(([side, { inclusive }]) => ({
        side,
        sign: `${side === "low" ? ">" : "<"}${inclusive ? "=" : ""}`,
      }));
      const inPlain = someElement(signs.map(({ side, sign }) => `@ ${sign} $${side}[*]`).join(" && "), {
        low: bounds(plain, "low"),
        high: bounds(plain, "high"),
      });
      const plainTests = plain.length ? [inPlain] : [];
      if (!collated.length) return anyOf(plainTests);
      const text = sortText(sql`value`, sql`ordered`, comparison);
      const inCollated = sql`exists (select
        from rows from (${elementsOf(table, field, comparison.form)}, ${elementsOf(table, field, orderForm(comparison))}) element (value, ordered),
          unnest(${bounds(collated, "low")}::text[], ${bounds(collated, "high")}::text[]) bound (low, high)
        where jsonb_typeof(value) = 'string'
          and ${allOf(signs.map(({ side, sign }) => sql`${text} collate "C" ${sql.raw(sign)} ${sql.ref(side)}`))})`;
      return anyOf([...plainTests, inCollated]);
    }
    case "prefix":
      return someText(elementsOf(table, field, comparison.form), test.values, "starts_with");
    case "contains":
      return someText(elementsOf(table, field, "marked"), test.values, "strpos", unmarked);
    default: {
      const needles = wordNeedles(test);
      const spaced = (text: Fragment) =>
        needles.some((needle) => needle.includes(" ")) ? sql`regexp_replace(${text}, '[ \t\r\n]+', ' ', 'g')` : text;
      return someText(elementsOf(table, field, "marked"), needles, "strpos", spaced);
    }
  }
}

/** Returns what to look for in a text whose words are marked. An empty value is no whole word, but starts every word. */
export const wordNeedles = ({ kind, values }: { kind: string; values: string[] }): string[] =>
  kind === "word"
    ? values.filter(Boolean).map(markWords)
    : values.map((value) => markWords(value).replace(/Z$/, "") || "A");

function someText(
  elements: Fragment,
  needles: string[],
  search: "strpos" | "starts_with",
  prepare = (text: Fragment) => text,
): Fragment {
  const text = prepare(sql`((value #>> '{}') collate "C")`);
  const holds = (haystack: Fragment, needle: unknown) => sql`${sql.raw(search)}(${haystack}, ${needle})::boolean`;
  const texts = sql`from ${elements} value where jsonb_typeof(value) = 'string'`;
  if (needles.length === 1) return sql`exists (select ${texts} and ${holds(text, needles[0])})`;
  // The offset makes PostgreSQL prepare each text once, and not for every needle.
  return sql`exists (select from (select ${text} as text ${texts} offset 0) texts
    where exists (select from unnest(${needles}::text[]) needle where ${holds(sql`text`, sql`needle`)} offset 0))`;
}
