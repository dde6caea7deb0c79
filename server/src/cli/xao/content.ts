// Stores each content item with its history. ImportContent takes only items without versions, so an item that has changed in
// the dump, and not in Plinth, is purged and imported again.
import { Readable } from "node:stream";
import { type ContentItem, type ContentVersion, ImportContentRequest, paginate } from "#sdk";
import { checkBatch } from "../../services/content/checks.js";
import { batches } from "../records/batch-import.js";
import { type History, historiesIn } from "./content-history.js";
import { digestOf, type Job, reconcile, reportRefusal, unlessMissing } from "./job.js";
import type { Lists } from "./lists.js";
import { tidyUri } from "./lists.js";

const KIND = "content item";
const PURGED = "purged item";

/** Returns the path of XAO::Content's list, if the dump has one, and keeps its objects out of the store. */
export function claimContentList(job: Job, lists: Lists): string | undefined {
  const uri = tidyUri(String(Object(job.dump.site.config.content).list_uri ?? "/Content"));
  const list = lists.get(uri);
  if (!list?.fields.current_id || !lists.has(`${uri}/*/Data`)) return undefined;
  lists.assign(list, "content");
  return uri;
}

export async function importContent(job: Job, uri: string | undefined): Promise<void> {
  const { cli, journal, marks } = job;
  const progress = cli.progress("Content");
  for await (const history of uri ? historiesIn(job, uri) : []) {
    const { name } = history.item;
    marks.set(`content ${name}`, "present");
    try {
      for await (const request of requestsOf(job, history)) checkBatch(request, job.limits);
      await replaceItem(job, name, history);
    } catch (error) {
      reportRefusal(job, KIND, name, error);
    }
    progress.advance();
  }
  for await (const name of journal.names(KIND))
    if (!marks.get(`content ${name}`)) await replaceItem(job, name, undefined);
}

async function replaceItem(job: Job, name: string, history: History | undefined): Promise<void> {
  const { journal } = job;
  const { content } = job.cli.plinth;
  const stored = await readHistory(job, name);
  // An earlier run was interrupted between the purge and the import, so nobody has deleted the item.
  if (!stored && journal.get(PURGED, name)) journal.set(KIND, name);
  const change = { kind: KIND, name, source: summarize(history), target: summarize(stored) };
  const isStored = await reconcile(job, change, async () => {
    if (stored) {
      journal.set(PURGED, name, change.target);
      journal.save();
      await content.purgeItem({ item: { name, etag: stored.item.etag } });
    }
    if (history) await content.importContent(Readable.from(requestsOf(job, history)));
  });
  if (isStored) journal.set(PURGED, name);
  journal.save();
}

async function* requestsOf(
  { limits }: Job,
  { item, versions, earlierDrafts }: History,
): AsyncIterable<ImportContentRequest> {
  const split = (list: ContentVersion[]) =>
    batches<ContentVersion>(Readable.from(list), {
      maxBatch: { items: limits.batch_objects, bytes: 2 ** 20 },
      sizeOf: ({ text }) => Buffer.byteLength(text),
    });
  yield ImportContentRequest.fromPartial({ items: [item] });
  for await (const batch of split(versions)) yield ImportContentRequest.fromPartial({ versions: batch });
  for await (const batch of split(earlierDrafts)) yield ImportContentRequest.fromPartial({ earlierDrafts: batch });
}

async function readHistory({ cli }: Job, name: string): Promise<History | undefined> {
  const { content } = cli.plinth;
  const item = (await unlessMissing(content.getItem({ name })))?.item as ContentItem | undefined;
  if (!item) return undefined;
  const withTexts = async (listed: AsyncIterable<ContentVersion>) => {
    const versions: ContentVersion[] = [];
    for await (const { id } of listed) versions.push((await content.getVersion({ id })).version as ContentVersion);
    return versions;
  };
  return {
    item,
    versions: await withTexts(paginate(content.listVersions, { name }, "versions")),
    earlierDrafts: await withTexts(paginate(content.listEarlierDrafts, { name }, "drafts")),
  };
}

function summarize(history: History | undefined): string | undefined {
  if (!history) return undefined;
  const { description, instruction, previewUrl } = history.item;
  const digests = (versions: ContentVersion[]) =>
    versions
      .map((one) => digestOf([one.text, one.mimeType, one.comment, one.publishTime, one.updateTime, one.withdrawn]))
      .sort();
  return digestOf([description, instruction, previewUrl, digests(history.versions), digests(history.earlierDrafts)]);
}
