import { type FieldViolation, PlinthError, quote } from "../../../api/errors.js";
import { prepared } from "../../../platform/db/database.js";
import { rowsByKey } from "../../../platform/db/sql/fragments.js";
import type { Definition, Index } from "../definitions/definition.js";
import { isLiveRow } from "../expiry.js";
import { reachedValues, soleValue, spellName } from "../field-names.js";
import { entriesOf, type IndexEntry } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import type { Path } from "../paths.js";
import { linkEntries } from "../references/links.js";
import { indexObjects } from "../search/upkeep.js";
import { lexemesOf, termsOf } from "../search-terms.js";
import { toInstant } from "../times.js";
import type { WriteContext } from "./context.js";
import { type ErrorLocator, locateError } from "./error-locator.js";

/** These limit what one statement writes, because other calls wait for it on the embedded database. */
const SLICE_OBJECTS = 250;
const SLICE_BYTES = 2 ** 17;
export const SLICE_ENTRIES = 2000;

export interface PendingChange {
  row: ObjectRow;
  /** `json` holds the serialized fields, and `size` its length in bytes. */
  json: string;
  size: number;
  created: boolean;
  /** See access/previous-values.ts. */
  previous?: object;
}

export interface PendingObject extends Omit<PendingChange, "created" | "previous"> {
  path: Path;
  definition: Definition | undefined;
  /** `stored` is the version in the database, and `isIndexed` says whether its index entries are there too. */
  stored: ObjectRow | undefined;
  isIndexed: boolean;
  locate?: ErrorLocator;
}

type NewEntry = IndexEntry & { object: PendingObject; key: string };

/** Returns the SQL that stores the index entries in the parameter `json`. */
const insertEntries = (json: string) =>
  `insert into index_entries (site_id, key, entry, irregular) select $1, key, decode(entry, 'hex'), irregular
  from json_to_recordset(${json}) as given (key text, entry text, irregular boolean)`;

const entriesJson = (entries: NewEntry[]) =>
  JSON.stringify(entries.map(({ key, bytes, irregular }) => ({ key, entry: bytes.toString("hex"), irregular })));

const storeObjects = prepared(
  "store_objects",
  `with stored as (
    insert into objects as o (site_id, key, shape, path, size, etag, create_time, update_time, expire_time, fields, terms, words)
    select $1, key, decode(shape, 'hex'), path, size, etag, create_time, update_time, expire_time, fields, terms, array_to_tsvector(words)
    from jsonb_to_recordset($2) as given (key text, shape text, path text, size int, etag text, create_time timestamptz,
      update_time timestamptz, expire_time timestamptz, fields jsonb, terms jsonb, words text[])
    on conflict (site_id, key) do update
    set (size, etag, create_time, update_time, expire_time, fields, terms, words) = (excluded.size, excluded.etag,
      excluded.create_time, excluded.update_time, excluded.expire_time, excluded.fields, excluded.terms, excluded.words)
    where (o.etag, o.expire_time, o.terms, o.words) is distinct from (excluded.etag, excluded.expire_time, excluded.terms, excluded.words)
  ), logged as (
    insert into changes (site_id, number, commit_time, created, path, size, etag, create_time, update_time, fields, previous)
    select $1, number, $4, created, path, size + coalesce(octet_length(previous::text), 0), etag, create_time, update_time, fields, previous
    from json_to_recordset($3) as given (number bigint, created boolean, path text, size int, etag text,
      create_time timestamptz, update_time timestamptz, fields json, previous jsonb)
  ), counted as (
    update store_state set last_change = $5 where site_id = $1
  ), indexed as (
    ${insertEntries("$7")}
  )
  delete from index_entries where ctid = any(array(
    select ctid from unnest($6::text[]) as stale (key), lateral ${rowsByKey("index_entries", "$1", "key", "stale.key")} found
  ))`,
);

const storeEntries = prepared("store_index_entries", insertEntries("$2"));

const findTakenEntries = prepared<{ entry: Buffer }>(
  "find_taken_entries",
  `select wanted.entry from unnest($2::bytea[]) as wanted (entry),
    lateral (
      select from (select key from index_entries where site_id = $1 and entry = wanted.entry offset 0) found
      where (select ${isLiveRow("o", "$3::timestamptz")} from objects o where site_id = $1 and key = found.key limit 1) limit 1
    ) taken`,
);

/** Stores objects with their changes and index entries. A small batch takes one statement, or at most three, and one more for searchable texts. */
export async function flushObjects(
  session: WriteContext,
  objects: PendingObject[],
  changes: PendingChange[],
  { checksUnique = true } = {},
): Promise<void> {
  const { tx, siteId, now } = session;
  const added: NewEntry[] = [];
  const [objectSlices, changeSlices] = [sliced(objects), sliced(changes)];
  for (let at = 0; at < Math.max(objectSlices.length, changeSlices.length); at++) {
    const slice = objectSlices[at] ?? [];
    const reindexed = slice.map(reindex).filter(({ isChanged }) => isChanged);
    // Entries go with their object, unless they must wait for the old ones to go or for the check of unique values.
    const immediate: NewEntry[] = [];
    for (const { entries, hadEntries } of reindexed) {
      const waits = hadEntries || entries.some(({ uniqueIn }) => uniqueIn);
      for (const entry of entries) (waits || immediate.length >= SLICE_ENTRIES ? added : immediate).push(entry);
    }
    const stale = reindexed.filter(({ hadEntries }) => hadEntries).map(({ key }) => key);
    const objectsJson = slice.map((object) => objectRecord(siteId, object));
    const changesJson = (changeSlices[at] ?? []).map(({ row, json, size, created, previous }) =>
      record(row, json, { size, created, previous, number: ++session.lastChange }),
    );
    const values = [`[${objectsJson}]`, `[${changesJson}]`, now, session.lastChange, stale, entriesJson(immediate)];
    await storeObjects(tx, [siteId, ...values]);
    await indexObjects(session, slice);
  }

  // All stale entries have gone by now, so objects can swap unique values.
  await checkUnique(
    session,
    added.filter(({ uniqueIn }) => checksUnique && uniqueIn),
  );
  for (let at = 0; at < added.length; at += SLICE_ENTRIES)
    await storeEntries(tx, [siteId, entriesJson(added.slice(at, at + SLICE_ENTRIES))]);
}

/** Splits objects into the slices that one statement writes. */
export function sliced<Item extends { size: number }>(items: Item[]): Item[][] {
  const slices: Item[][] = [];
  let bytes = 0;
  for (const item of items) {
    bytes += item.size;
    const last = slices.at(-1);
    if (last && last.length < SLICE_OBJECTS && bytes <= SLICE_BYTES) last.push(item);
    else {
      slices.push([item]);
      bytes = item.size;
    }
  }
  return slices;
}

function reindex(object: PendingObject) {
  const { key } = object.path;
  const entries = indexEntries(object, object.row).map((entry) => Object.assign(entry, { object, key }));
  const old = indexEntries(object, object.isIndexed ? object.stored : undefined);
  const isChanged =
    entries.length !== old.length ||
    entries.some(({ bytes, irregular }, at) => !old[at]?.bytes.equals(bytes) || old[at].irregular !== irregular);
  return { key, entries, hadEntries: old.length > 0, isChanged };
}

/** Tells whether the object has other entries in a unique index than its version `before`. */
export function changesUniqueValues(object: PendingObject, before: ObjectRow): boolean {
  if (!object.definition?.indexes.some(({ unique }) => unique)) return false;
  const values = (row: ObjectRow) =>
    Buffer.concat(indexEntries(object, row).flatMap(({ bytes, uniqueIn }) => (uniqueIn ? [bytes] : [])));
  return !values(object.row).equals(values(before));
}

function objectRecord(siteId: number, { path, row, json, size, definition }: PendingObject): string {
  return record(row, json, {
    size,
    key: path.key,
    shape: path.shape.toString("hex"),
    expire_time: expiryOf({ row, definition }),
    terms: termsOf(row, definition),
    words: lexemesOf(siteId, row, definition),
  });
}

/** Returns an object's expiry time, truncated to milliseconds because rounding could pass the year 9999. */
export function expiryOf({ row, definition }: Pick<PendingObject, "row" | "definition">): Date | null {
  const time = definition?.expiryField && soleValue(row, definition.expiryField);
  return typeof time === "string" ? new Date(`${toInstant(time)?.slice(0, 23)}Z`) : null;
}

function indexEntries({ path, definition }: PendingObject, row: ObjectRow | undefined): IndexEntry[] {
  if (!row || !definition) return [];
  const entries = definition.indexes.flatMap((index) => entriesOf(index, row, path.up, definition.collection));
  return entries.concat(linkEntries(definition, path, row.fields));
}

/** Serializes a row around its fields, which are JSON already. */
function record({ path, etag, create_time, update_time }: ObjectRow, fieldsJson: string, more: object): string {
  const columns = { path, etag, create_time: create_time.toISOString(), update_time: update_time.toISOString() };
  return `${JSON.stringify(Object.assign(columns, more)).slice(0, -1)},"fields":${fieldsJson}}`;
}

/** Refuses a duplicate unique value. The site's write lock rules out a concurrent insert. */
async function checkUnique({ tx, siteId, now }: WriteContext, claims: NewEntry[]): Promise<void> {
  const taken = new Set<string>();
  for (let at = 0; at < claims.length; at += SLICE_ENTRIES) {
    const wanted = claims.slice(at, at + SLICE_ENTRIES).map(({ bytes }) => bytes);
    for (const { entry } of await findTakenEntries(tx, [siteId, wanted, now])) taken.add(entry.toString("latin1"));
  }
  for (const { bytes, uniqueIn, object } of claims) {
    const entry = bytes.toString("latin1");
    if (taken.has(entry) && uniqueIn) {
      const values = uniqueIn.fields
        .map(({ field }) => quote(soleValue(object.row, field) ?? reachedValues(object.row.fields, field.names)))
        .join(", ");
      const metadata = { kind: "unique value", name: values, field: `fields.${uniqueIn.label}` };
      const message = `${uniqueIn.label} must be unique, and another object has ${values}`;
      const violations = uniqueViolations(uniqueIn);
      throw locateError(new PlinthError("ALREADY_EXISTS", message, metadata, { violations }), object.locate);
    }
    taken.add(entry);
  }
}

/** Returns a violation for each of a unique index's own fields. */
export const uniqueViolations = ({ fields, label }: Index): FieldViolation[] =>
  fields
    .filter(({ field }) => !field.builtIn)
    .map(({ field }) => ({
      field: `fields.${field.names.map(spellName).join(".")}`,
      description: fields.length > 1 ? `must be unique as ${label}` : "must be unique",
      reason: "UNIQUE",
    }));
