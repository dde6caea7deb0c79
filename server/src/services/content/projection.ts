// Each version of an item that has a content type is projected into the store's versioned collections
// (object-store/versions/), which queries read. The projection compares the rows that an item should have with those
// that it has, so it is the same for every kind of write, and reads only the texts whose rows have changed.
import { sql } from "kysely";
import { liftTimeLimit, prepared } from "../../platform/db/database.js";
import { BATCH_BYTES } from "../../platform/db/sql/cursor.js";
import { rowByKey } from "../../platform/db/sql/fragments.js";
import {
  clearVersions,
  type Definition,
  millisecondsOf,
  type NewVersion,
  type ReadVersion,
  readVersion,
  removeVersions,
  renamesOf,
  type StoredVersion,
  sqlTime,
  storedVersions,
  storeVersions,
  type VersionKey,
  type WriteSession,
} from "../object-store/index.js";
import type { ItemName } from "./names.js";
import { DRAFT, liveAt } from "./versions.js";

/** One statement reads the history of at most this many items, or this many texts. */
export const BATCH_ITEMS = 100;
const BATCH_TEXTS = 500;

type WantedVersion = Omit<StoredVersion, "key" | "locale"> & { ordinal: number; size: number; updateTime: number };

/** A draft sorts last, so the version before it ends at infinity as the last one does. */
const selectWanted = prepared<WantedVersion>(
  "select_projected_versions",
  `select ordinal::int, v.id as etag, v.size, ${millisecondsOf("valid_from")} as "validFrom", ${millisecondsOf("valid_to")} as "validTo",
    ${millisecondsOf("coalesce(first.publish_time, v.update_time)")} as "createTime",
    ${millisecondsOf("coalesce(v.publish_time, v.update_time)")} as "updateTime"
  from unnest($2::text[], $3::text[]) with ordinality as wanted (name, locale, ordinal)
    cross join lateral (
      select * from content_items where site_id = $1 and name between wanted.name and wanted.name and locale = wanted.locale
      order by name limit 1
    ) i left join lateral (
      select publish_time from content_versions
      where site_id = $1 and item_id between i.id and i.id and publish_time is not null and text is not null
      order by item_id, publish_time limit 1
    ) first on true cross join lateral (
      select id, publish_time, update_time, octet_length(text) as size, coalesce(publish_time, 'infinity') as valid_from,
        coalesce(lead(publish_time) over (order by publish_time), 'infinity') as valid_to
      from (
        (select * from content_versions where site_id = $1 and item_id <= i.id
          and (item_id, publish_time) >= (i.id, coalesce((select publish_time from ${liveAt("$4")} live), '-infinity'))
          order by item_id, publish_time)
        union all ${DRAFT}
      ) recent
    ) v
  where v.size is not null and valid_to > $4 order by ordinal, valid_from`,
);

/** A rollback or a restored draft copies a text, which was thus written when its item first had it. */
const selectTexts = prepared<{ text: string; writeTime: number }>(
  "select_projected_texts",
  `select v.text, case when $3 then ${millisecondsOf(`least(
      (select min(update_time) from content_versions where site_id = $1 and item_id = v.item_id and text = v.text),
      (select min(update_time) from content_earlier_drafts where site_id = $1 and item_id = v.item_id and text = v.text))`)}
    else 0 end as "writeTime"
  from unnest($2::text[]) with ordinality as wanted (id, ordinal), lateral ${rowByKey("content_versions", "$1", "id", "wanted.id")} v
  order by ordinal`,
);

/** Is called with each row that is about to be stored. */
export type Inspector = (version: VersionKey, read: ReadVersion, definition: Definition) => void;

/**
 * Brings the rows of a batch of typed items up to date, as far as they hold after `since`. It returns the rows that
 * it has stored or removed.
 */
export async function project(
  store: WriteSession,
  items: ItemName[],
  since: number,
  inspect?: Inspector,
): Promise<{ removed: VersionKey[]; added: VersionKey[] }> {
  const { tx, siteId, catalog } = store;
  store.signal?.throwIfAborted();
  const objects = items.map(({ name, locale }) => ({ key: catalog.versionedPath(name)?.text ?? "", locale }));
  const columns = [items.map(({ name }) => name), items.map(({ locale }) => locale)];
  const identity = (one: StoredVersion) => `${one.etag} ${one.validFrom} ${one.validTo} ${one.createTime}`;
  const stale = new Map((await storedVersions(store, objects, since)).map((one) => [identity(one), one]));
  const missing = (await selectWanted(tx, [siteId, ...columns, sqlTime(since)]))
    .map((one) => ({
      ...one,
      ...(objects[one.ordinal - 1] as (typeof objects)[number]),
      definition: catalog.versionedFor(items[one.ordinal - 1]?.name ?? "") as Definition,
    }))
    .filter((one) => !stale.delete(identity(one)));
  // Only a purge removes rows of the past, and it must leave no word of them behind.
  await removeVersions(store, [...stale.values()], since === -Infinity);

  for (const batch of batchesOf(missing)) {
    const { definition } = batch[0] as (typeof batch)[number];
    const renames = await renamesOf(store, definition);
    const texts = await selectTexts(tx, [siteId, batch.map(({ etag }) => etag), renames.some(({ until }) => until)]);
    const versions = batch.map(({ key, locale, validFrom, validTo, etag, createTime, updateTime }, at): NewVersion => {
      const read = readVersion(texts[at] as (typeof texts)[number], definition, renames, store.limits);
      const version = { key, locale, validFrom, validTo };
      inspect?.(version, read, definition);
      return {
        ...version,
        etag,
        fields: read.fields,
        create_time: new Date(createTime),
        update_time: new Date(updateTime),
      };
    });
    await storeVersions(store, definition, versions);
  }
  return { removed: [...stale.values()], added: missing };
}

/** Splits versions into batches of one type and of bounded size. */
function* batchesOf<Version extends { size: number; definition: Definition }>(
  versions: Version[],
): Iterable<Version[]> {
  let [batch, bytes]: [Version[], number] = [[], 0];
  for (const version of versions) {
    const isFull = batch.length >= BATCH_TEXTS || bytes + version.size > BATCH_BYTES;
    if (batch.length && (isFull || batch[0]?.definition !== version.definition)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(version);
    bytes += version.size;
  }
  if (batch.length) yield batch;
}

/** Yields the items whose names start with a prefix, in batches. */
export async function* itemsUnder({ tx, siteId }: WriteSession, prefix: string): AsyncIterable<ItemName[]> {
  await liftTimeLimit(tx);
  let position = sql`name >= ${prefix}`;
  for (;;) {
    const { rows } = await sql<ItemName>`
      select name, locale from content_items where site_id = ${siteId} and ${position} order by name, locale limit ${BATCH_ITEMS}
    `.execute(tx);
    const items = rows.filter(({ name }) => name.startsWith(prefix));
    if (items.length) yield items;
    const last = items[BATCH_ITEMS - 1];
    if (!last) return;
    position = sql`(name, locale) > (${last.name}, ${last.locale})`;
  }
}

/** Derives all of a site's rows again, without any check. */
export async function rebuildProjection(store: WriteSession): Promise<void> {
  for (const { collection } of store.catalog.versioned) {
    await clearVersions(store, collection);
    for await (const items of itemsUnder(store, collection.label)) await project(store, items, -Infinity);
  }
}
