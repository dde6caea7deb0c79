import { sql } from "kysely";
import type { ImportContentRequest, ImportContentResponse } from "#gen/content.js";
import type { Context } from "../../api/caller.js";
import { alreadyExists, invalidField, overloaded, quote } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { liftTimeLimit } from "../../platform/db/database.js";
import { appendEarlierDrafts, MAX_EARLIER_DRAFTS } from "./earlier-drafts.js";
import { checkBatch, type ImportBatch } from "./import-check.js";
import { putItem, touchItems } from "./items.js";
import { type ItemName, label } from "./names.js";
import type { ReleaseRow } from "./release-log.js";
import type { ContentRepository, ContentSession } from "./repository.js";
import { recordHistoryChange } from "./timeline.js";
import { withWords } from "./words.js";

type BufferedBatch = ImportBatch & { versions: { words: string }[] };

/** The stream is checked and buffered on disk first, so that the transaction never waits for the client. */
export async function importContent(
  repository: ContentRepository,
  context: Context,
  requests: AsyncIterable<ImportContentRequest>,
): Promise<ImportContentResponse> {
  const { limits } = repository;
  const catalog = await repository.store.snapshots.currentCatalog(context.caller.site.id);
  const buffered = repository.diskBuffers
    .through<BufferedBatch>(context.caller.site.id, async (add) => {
      let bytes = 0;
      for await (const request of requests) {
        const batch = checkBatch(request, limits, (name) => catalog.versionedFor(name) !== undefined);
        bytes += Buffer.byteLength(JSON.stringify(batch));
        checkLimit(limits, "content_import_bytes", bytes, "the size of the import so far");
        await add({ ...batch, versions: await withWords(repository, context, batch.versions) });
      }
    })
    [Symbol.asyncIterator]();
  try {
    const first = await buffered.next();
    let hasBegun = false;
    return await repository.write(context, async (session) => {
      // The buffer can be read only once. Only a deadlock with a deletion of images makes the transaction repeat.
      if (hasBegun) throw overloaded("images that the import uses are being deleted");
      hasBegun = true;
      await liftTimeLimit(session.tx);
      const itemIds = new Map<string, number>();
      const releaseTimes = new Set<number>();
      let versionCount = 0;
      for (let next = first; !next.done; next = await buffered.next()) {
        context.signal.throwIfAborted();
        await storeBatch(session, next.value, itemIds, releaseTimes);
        versionCount += next.value.versions.length;
      }
      await touchItems(session, [...itemIds.values()]);
      await refuseEmptyRelease(session);
      await session.entries?.settle({ changesHistory: true });
      await recordHistoryChange(session, [...itemIds.values()]);
      return { itemCount: itemIds.size, versionCount };
    });
  } finally {
    await buffered.return?.();
  }
}

/** `itemIds` holds the items that this import has begun, and `releaseTimes` the releases that it has made. */
async function storeBatch(
  session: ContentSession,
  { items, releases, versions, earlierDrafts }: BufferedBatch,
  itemIds: Map<string, number>,
  releaseTimes: Set<number>,
): Promise<void> {
  const { tx, siteId, now } = session;
  const keyOf = ({ name, locale }: ItemName) => `${locale} ${name}`;
  const named = [...versions, ...earlierDrafts].map(({ name, locale }) => ({ name, locale }));
  for (const [at, item] of [...items, ...named].entries()) {
    const isNew = !itemIds.has(keyOf(item));
    if (isNew || at < items.length) itemIds.set(keyOf(item), await putItem(session, item));
    const history = sql`select from content_versions where site_id = ${siteId} and item_id = ${itemIds.get(keyOf(item))} limit 1`;
    if (isNew && (await history.execute(tx)).rows.length) throw alreadyExists("a version of", label(item));
  }

  if (earlierDrafts.length)
    await storeEarlierDrafts(
      session,
      earlierDrafts.map((draft, ordinal) => ({ ...draft, ordinal, item_id: itemIds.get(keyOf(draft)) })),
    );

  const records = versions.map((version) => ({ ...version, item_id: itemIds.get(keyOf(version)) }));
  // A release that the site has at the same time is joined, and keeps its own comment and author.
  const times = [
    ...releases,
    ...versions.flatMap(({ publish_time }) => (publish_time ? { publish_time, comment: "", author: "" } : [])),
  ];
  const own = releases.map(({ publish_time }) => publish_time).filter((time) => releaseTimes.has(Date.parse(time)));
  const created = await sql<{ publish_time: Date }>`
    insert into content_releases as r (site_id, publish_time, comment, author)
    select ${siteId}, publish_time, max(comment), max(author)
    from jsonb_to_recordset(${JSON.stringify(times)}) as given (publish_time timestamptz, comment text, author text) group by publish_time
    on conflict (site_id, publish_time) do update set (comment, author) = (excluded.comment, excluded.author)
      where r.publish_time = any(${own}::timestamptz[]) and r.comment = '' and r.author = ''
    returning publish_time
  `.execute(tx);
  for (const { publish_time } of created.rows) releaseTimes.add(publish_time.getTime());
  const { rows } = await sql<{ item_id: number }>`
    insert into content_versions (site_id, item_id, publish_time, update_time, mime_type, comment, author, text, words)
    select ${siteId}, item_id, publish_time, coalesce(update_time, ${now}), mime_type, comment, author, text, words
    from jsonb_to_recordset(${JSON.stringify(records)}) as given (item_id bigint, publish_time timestamptz, update_time timestamptz,
      mime_type text, comment text, author text, text text, words text)
    on conflict on constraint one_version_a_time do nothing returning item_id
  `.execute(tx);
  const countOf = (list: { item_id?: number }[], id: number | undefined) =>
    list.filter(({ item_id }) => item_id === id).length;
  const twice =
    rows.length < records.length && records.find(({ item_id }) => countOf(rows, item_id) < countOf(records, item_id));
  if (twice)
    throw invalidField("versions", `has two drafts, or two versions with one publish_time, of ${quote(label(twice))}`);
}

/** An import that would push out an earlier draft is refused. */
async function storeEarlierDrafts(
  { tx, siteId, now }: ContentSession,
  records: (ImportBatch["earlierDrafts"][number] & { ordinal: number; item_id: number | undefined })[],
): Promise<void> {
  const input = sql`
    select item_id, ordinal, replace(gen_random_uuid()::text, '-', '') as id, coalesce(update_time, ${now}) as update_time,
      coalesce(discard_time, ${now}) as discard_time, mime_type, comment, author, text
    from jsonb_to_recordset(${JSON.stringify(records)}) as given (item_id bigint, ordinal integer, update_time timestamptz,
      discard_time timestamptz, mime_type text, comment text, author text, text text)`;
  const { rows } = await sql<{ item_id: number; number: number }>`${appendEarlierDrafts(siteId, input)}`.execute(tx);
  // Earlier drafts are numbered from 1 for each item, so a higher number means that the item has too many.
  const full = rows.find(({ number }) => number > MAX_EARLIER_DRAFTS);
  const item = full && records.find(({ item_id }) => item_id === full.item_id);
  if (item) throw invalidField("earlier_drafts", `would give ${quote(label(item))} more than ${MAX_EARLIER_DRAFTS}`);
}

async function refuseEmptyRelease({ tx, siteId }: ContentSession): Promise<void> {
  const { rows } = await sql<ReleaseRow>`
    select * from content_releases r where site_id = ${siteId}
      and not exists (select from content_versions where site_id = r.site_id and publish_time = r.publish_time) limit 1
  `.execute(tx);
  if (rows[0])
    throw invalidField(
      "releases",
      `has one of ${rows[0].publish_time.toISOString()}, which no version has as its publish_time`,
    );
}
