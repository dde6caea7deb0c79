// Serves a condition that follows a reference from its far end: an index of the targets' collection finds the targets,
// and the reference field's own index then finds the objects that hold their ids.
import { sql } from "kysely";
import { type Fragment, INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import { ALPHABETICAL, RANKS } from "../comparison.js";
import type { Index } from "../definitions/definition.js";
import { fieldNamed } from "../field-names.js";
import { entryPrefix, MAX_ENTRY_BYTES } from "../index-entries.js";
import type { Path } from "../paths.js";
import { documentOf, sortText } from "./field-sql.js";
import type { ReferenceTest } from "./filter.js";

const ID = fieldNamed(["#id"]);
/** This sorts after whatever can follow a value in an entry: another value, or the digest that shortens the entry. */
const AFTER_VALUE = Buffer.alloc(33, 0xff);

/** Returns a query for a superset of the keys of the objects that refer to one of `targets`, which are rows of `objects`. */
export function keysReferringTo(
  siteId: number,
  collection: Path,
  indexes: Index[],
  { reference }: ReferenceTest,
  targets: Fragment,
): Fragment | undefined {
  const { field, comparison } = reference.declared;
  // SQL can compute an id's entry only from the forms that every object stores of its own id.
  if (comparison.form !== "exact" || (comparison.order && comparison.order !== ALPHABETICAL)) return undefined;
  const index = indexes.find(({ fields: [first] }) => first?.field.id === field.id && !first.descending);
  if (!index) return undefined;
  const start = Buffer.concat([entryPrefix(index, collection), Buffer.of(RANKS.string)]);
  const id = sortText(documentOf("o", ID, "exact"), documentOf("o", ID, "marked"), comparison);
  const entry = sql`${start}::bytea || convert_to(${id}, 'UTF8') || ${Buffer.of(0)}::bytea`;
  return sql`select key from (select substr(${entry}, 1, ${sql.lit(MAX_ENTRY_BYTES)}) as low from (${targets}) o offset 0) span,
    lateral (select key from index_entries where site_id = ${siteId} and entry >= low and entry < low || ${AFTER_VALUE}::bytea
      and ${INTERRUPTIBLE} order by entry, key offset 0) found`;
}
