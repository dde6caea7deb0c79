import { prepared } from "../../db/database.js";
import { PlinthError, quote } from "../../errors.js";
import type { Definition } from "../definitions/definition.js";
import { isLiveRow } from "../expiry.js";
import { soleValue } from "../field-names.js";
import { type Entry, entriesOf } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import type { Path } from "../paths.js";
import { lexemesOf, termsOf } from "../search-terms.js";
import { toInstant } from "../times.js";
import type { Blame } from "./blame.js";
import type { SessionStart } from "./session.js";

export interface PendingChange {
  row: ObjectRow;
  /** The fields, and their size in bytes. */
  json: string;
  size: number;
  created: boolean;
}

export interface PendingObject extends Omit<PendingChange, "created"> {
  path: Path;
  definition: Definition | undefined;
  /** The version that the database holds, and whether it holds its index entries. */
  stored: ObjectRow | undefined;
  isIndexed: boolean;
  blame: Blame;
}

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
    insert into changes (site_id, number, commit_time, created, path, size, etag, create_time, update_time, fields)
    select $1, number, $4, created, path, size, etag, create_time, update_time, fields
    from json_to_recordset($3) as given (number bigint, created boolean, path text, size int, etag text,
      create_time timestamptz, update_time timestamptz, fields json)
  ), counted as (
    update store_state set last_change = $5 where site_id = $1
  )
  delete from index_entries where site_id = $1 and key = any($6)`,
);

const storeEntries = prepared(
  "store_index_entries",
  `insert into index_entries (site_id, key, entry, irregular) select $1, * from unnest($2::text[], $3::bytea[], $4::boolean[])`,
);

const findTaken = prepared<{ entry: Buffer }>(
  "find_taken_entries",
  `select wanted.entry from unnest($2::bytea[]) as wanted (entry),
    lateral (
      select from (select key from index_entries where site_id = $1 and entry = wanted.entry offset 0) found
      where (select ${isLiveRow("o", "$3::timestamptz")} from objects o where site_id = $1 and key = found.key limit 1) limit 1
    ) taken`,
);

/** Writes objects with their changes and index entries, in at most three statements. */
export async function flushObjects(
  session: SessionStart,
  objects: PendingObject[],
  changes: PendingChange[],
  { checksUnique = true } = {},
): Promise<void> {
  const { tx, siteId, now, lastChange } = session;
  const reindexed = objects
    .map((object) => ({
      object,
      key: object.path.key,
      entries: indexEntries(object, object.row),
      old: indexEntries(object, object.isIndexed ? object.stored : undefined),
    }))
    .filter(
      ({ entries, old }) =>
        entries.length !== old.length ||
        entries.some(({ bytes, irregular }, at) => !old[at]?.bytes.equals(bytes) || old[at].irregular !== irregular),
    );

  const objectsJson = objects.map(({ path, row, json, size, definition }) => {
    const derived = {
      key: path.key,
      shape: path.shape.toString("hex"),
      expire_time: expiryOf({ row, definition }),
      terms: termsOf(row, definition),
      words: lexemesOf(siteId, row, definition),
    };
    return record(row, json, { size, ...derived });
  });
  const changesJson = changes.map(({ row, json, size, created }, at) =>
    record(row, json, { size, created, number: lastChange + at + 1 }),
  );
  const stale = reindexed.filter(({ old }) => old.length).map(({ key }) => key);
  await storeObjects(tx, [siteId, `[${objectsJson}]`, `[${changesJson}]`, now, lastChange + changes.length, stale]);

  const added = reindexed.flatMap(({ object, key, entries }) => entries.map((entry) => ({ ...entry, object, key })));
  if (!added.length) return;
  await checkUnique(
    session,
    added.filter(({ uniqueIn }) => checksUnique && uniqueIn),
  );
  await storeEntries(tx, [
    siteId,
    added.map(({ key }) => key),
    added.map(({ bytes }) => bytes),
    added.map(({ irregular }) => irregular),
  ]);
}

/** Cut to the milliseconds that the column holds, as rounding could pass the year 9999. */
export function expiryOf({ row, definition }: Pick<PendingObject, "row" | "definition">): Date | null {
  const time = definition?.expiryField && soleValue(row, definition.expiryField);
  return typeof time === "string" ? new Date(`${toInstant(time)?.slice(0, 23)}Z`) : null;
}

function indexEntries({ path, definition }: PendingObject, row: ObjectRow | undefined): Entry[] {
  return (row && definition?.indexes.flatMap((index) => entriesOf(index, row, path.up, definition.collection))) ?? [];
}

/** The fields are JSON already. */
const record = (row: ObjectRow, fieldsJson: string, more: object) =>
  `${JSON.stringify({ ...row, fields: undefined, ...more }).slice(0, -1)},"fields":${fieldsJson}}`;

/** The site's write lock makes this exact. */
async function checkUnique(
  { tx, siteId, now }: SessionStart,
  claims: (Entry & { object: PendingObject })[],
): Promise<void> {
  if (!claims.length) return;
  const found = await findTaken(tx, [siteId, claims.map(({ bytes }) => bytes), now]);
  const taken = new Set(found.map(({ entry }) => entry.toString("latin1")));
  for (const { bytes, uniqueIn, object } of claims) {
    const entry = bytes.toString("latin1");
    if (taken.has(entry) && uniqueIn) {
      const values = uniqueIn.fields.map(({ field }) => quote(soleValue(object.row, field))).join(", ");
      const metadata = { kind: "unique value", name: values, field: `fields.${uniqueIn.label}` };
      throw object.blame(
        new PlinthError(
          "ALREADY_EXISTS",
          `${uniqueIn.label} must be unique, and another object has ${values}`,
          metadata,
        ),
      );
    }
    taken.add(entry);
  }
}
