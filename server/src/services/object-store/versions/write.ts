// Stores and removes the rows of versioned collections. They are derived from another service's data, which stays the
// truth, so they are written without rules, hooks or changes. The caller holds the site's write lock.
import { sql } from "kysely";
import { prepared } from "../../../platform/db/database.js";
import { deleteInSlices } from "../../../platform/db/sql/cursor.js";
import { lockImagesForUse } from "../../assets/index.js";
import type { Definition } from "../definitions/definition.js";
import { entriesOf, type IndexEntry } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import { lexemesOf, termsOf } from "../search-terms.js";
import type { WriteContext } from "../write/context.js";
import { SLICE_ENTRIES, sliced } from "../write/flush.js";
import { indexVersions } from "./documents.js";
import { versionClaims, versionLinkEntry } from "./links.js";
import { inCollectionKeys, millisecondsOf, sqlTime, type VersionKey } from "./rows.js";

export type NewVersion = VersionKey & Omit<ObjectRow, "path">;

/** What tells a stored row from the row that should be there. */
export type StoredVersion = VersionKey & { etag: string; createTime: number };

const selectVersions = prepared<StoredVersion>(
  "select_stored_versions",
  `select v.* from unnest($2::text[], $3::text[]) as wanted (key, locale), lateral (
    select key, locale, etag, ${millisecondsOf("valid_from")} as "validFrom", ${millisecondsOf("valid_to")} as "validTo",
      ${millisecondsOf("create_time")} as "createTime"
    from object_versions
    where site_id = $1 and key = wanted.key and valid_to > $4 and locale = wanted.locale order by valid_to
  ) v`,
);

/** Returns the objects' rows that hold at some time after `since`, which includes their drafts. */
export const storedVersions = (
  { tx, siteId }: WriteContext,
  objects: Pick<VersionKey, "key" | "locale">[],
  since: number,
): Promise<StoredVersion[]> =>
  selectVersions(tx, [siteId, objects.map(({ key }) => key), objects.map(({ locale }) => locale), sqlTime(since)]);

const KEY_COLUMNS = "key text, locale text, valid_from timestamptz, valid_to timestamptz";

const keyRecord = ({ key, locale, validFrom, validTo }: VersionKey) => ({
  key,
  locale,
  valid_from: sqlTime(validFrom),
  valid_to: sqlTime(validTo),
});

/** Only the primary key gives this order (see `rowByKey`). */
const deleteGiven = (table: string) => `delete from ${table} where ctid = any(array(
  select ctid from given, lateral (
    select ctid from ${table} where site_id = $1 and key between given.key and given.key and valid_to = given.valid_to
      and locale = given.locale and valid_from = given.valid_from order by key, valid_to
  ) found))`;

const deleteVersions = prepared(
  "delete_versions",
  `with given as (select * from json_to_recordset($2) as given (${KEY_COLUMNS})),
    unindexed as (${deleteGiven("version_entries")})
  ${deleteGiven("object_versions")}`,
);

const SLICE_REMOVALS = 250;

/** With `erases`, housekeeping also removes the versions' words from the stored search index. */
export async function removeVersions(session: WriteContext, versions: VersionKey[], erases: boolean): Promise<void> {
  for (let at = 0; at < versions.length; at += SLICE_REMOVALS) {
    const slice = versions.slice(at, at + SLICE_REMOVALS);
    await deleteVersions(session.tx, [session.siteId, JSON.stringify(slice.map(keyRecord))]);
    for (const definition of session.catalog.versioned) {
      const removed = slice.filter(({ key }) => key.startsWith(definition.collection.prefix));
      await indexVersions(session.searchIndex, definition, { added: [], removed }, erases);
    }
  }
}

const insertEntries = (json: string) =>
  `insert into version_entries (site_id, key, locale, valid_from, valid_to, entry, irregular)
  select $1, key, locale, valid_from, valid_to, decode(entry, 'hex'), irregular
  from json_to_recordset(${json}) as given (${KEY_COLUMNS}, entry text, irregular boolean)`;

const insertVersions = prepared(
  "insert_versions",
  `with indexed as (${insertEntries("$3")})
  insert into object_versions
    (site_id, key, locale, valid_from, valid_to, shape, size, etag, create_time, update_time, fields, terms, words)
  select $1, key, locale, valid_from, valid_to, decode(shape, 'hex'), size, etag, create_time, update_time, fields, terms,
    array_to_tsvector(words)
  from jsonb_to_recordset($2) as given (${KEY_COLUMNS}, shape text, size int, etag text, create_time timestamptz,
    update_time timestamptz, fields jsonb, terms jsonb, words text[])`,
);

const insertMoreEntries = prepared("insert_version_entries", insertEntries("$2"));

/** Returns a version's entries in the definition's indexes. */
export const indexEntriesOf = ({ indexes, collection }: Definition, row: ObjectRow): IndexEntry[] =>
  indexes.flatMap((index) => entriesOf(index, row, collection, collection));

/** Stores versions with their index entries and links. The images that they use are locked until the commit. */
export async function storeVersions(
  session: WriteContext,
  definition: Definition,
  versions: NewVersion[],
): Promise<void> {
  const { tx, siteId } = session;
  const shape = definition.collection.shape.toString("hex");
  const sized = versions.map((version) => ({ version, size: Buffer.byteLength(JSON.stringify(version.fields)) }));
  for (const slice of sliced(sized)) {
    const [records, entries, imageIds]: [object[], object[], string[]] = [[], [], []];
    for (const { version, size } of slice) {
      const { fields, etag, create_time, update_time } = version;
      const row = { path: version.key, fields, etag, create_time, update_time };
      const key = keyRecord(version);
      const [terms, words] = [termsOf(row, definition), lexemesOf(siteId, row, definition)];
      records.push({ ...key, shape, size, etag, create_time, update_time, fields, terms, words });
      const links = new Set<string>();
      for (const claim of versionClaims(definition, Path.trusted(version.key), fields)) {
        if (claim.target === undefined) continue;
        links.add(versionLinkEntry(claim.target, claim.link).toString("hex"));
        if (claim.kind === "image") imageIds.push(claim.value as string);
      }
      for (const entry of links) entries.push({ ...key, entry, irregular: false });
      for (const { bytes, irregular } of indexEntriesOf(definition, row))
        entries.push({ ...key, entry: bytes.toString("hex"), irregular });
    }
    if (imageIds.length) await lockImagesForUse(tx, siteId, imageIds);
    const entriesAt = (at: number) => JSON.stringify(entries.slice(at, at + SLICE_ENTRIES));
    await insertVersions(tx, [siteId, JSON.stringify(records), entriesAt(0)]);
    for (let at = SLICE_ENTRIES; at < entries.length; at += SLICE_ENTRIES)
      await insertMoreEntries(tx, [siteId, entriesAt(at)]);
    await indexVersions(session.searchIndex, definition, { added: slice.map(({ version }) => version), removed: [] });
  }
}

/** Removes all that is stored of a collection's versions. */
export async function clearVersions({ tx, siteId, searchIndex }: WriteContext, collection: Path): Promise<void> {
  for (const table of ["version_entries", "object_versions"])
    await deleteInSlices(tx, table, sql`site_id = ${siteId} and ${inCollectionKeys(collection)}`);
  await searchIndex.drop(collection.key);
}
