// Turns an entry of XAO::Content's list, with the entries of its Data, into an item and its versions.
import { ContentItem, ContentVersion } from "#sdk";
import { MAX_EARLIER_DRAFTS } from "../../services/content/checks.js";
import { idOf } from "../../services/object-store/offline.js";
import type { ObjectRecord } from "./dump.js";
import type { Job } from "./job.js";
import { notText, toText } from "./values.js";

const ITEM_FIELDS = ["description", "instruction", "preview_url", "current_id", "preview_id"];
const DATA_FIELDS = ["text", "comment", "mime_type", "mod_time", "effective_time"];
const MARKUP = /<\/?[a-z][^<>]*>|<!--|&(#\d+|#x[\da-f]+|[a-z]\w+);/i;

export interface History {
  item: ContentItem;
  versions: ContentVersion[];
  earlierDrafts: ContentVersion[];
}

/** Yields the items one by one, so that memory holds a single item's history. */
export async function* historiesIn(job: Job, uri: string): AsyncIterable<History> {
  let item: ObjectRecord | undefined;
  let data: ObjectRecord[] = [];
  const reportUnknown = ({ path, fields }: ObjectRecord, known: string[]) => {
    for (const [name, value] of Object.entries(fields))
      if (value && !known.includes(name))
        job.report.add("skipped", `Content has no place for the field ${name}.`, path);
  };
  for await (const object of job.dump.objects()) {
    if (!object.path.startsWith(`${uri}/`)) continue;
    const parts = object.path.slice(uri.length + 1).split("/");
    if (parts.length === 1) {
      if (item) yield historyOf(job, item, data);
      [item, data] = [object, []];
      reportUnknown(object, ITEM_FIELDS);
    } else if (parts.length === 3 && object.path.startsWith(`${item?.path}/Data/`)) {
      data.push(object);
      reportUnknown(object, DATA_FIELDS);
    } else
      job.report.skip(
        "object",
        object.path,
        "These objects lie among the content, and are no versions of the item before them:",
      );
  }
  if (item) yield historyOf(job, item, data);
}

function historyOf(job: Job, entry: ObjectRecord, data: ObjectRecord[]): History {
  const { report, encoding } = job;
  const name = idOf(entry.path);
  const text = ({ path, fields }: ObjectRecord, field: string) => {
    const { value, original } = toText(fields[field], encoding);
    if (original)
      report.add("data", `This content has ${notText(encoding)}. Only the dump has the bytes.`, `${path}/${field}`);
    return value;
  };
  const seconds = ({ fields }: ObjectRecord, field: string) => Number(fields[field]) || 0;
  const versionOf = (one: ObjectRecord, publishedMs?: number) => {
    const body = text(one, "text");
    return ContentVersion.fromPartial({
      name,
      text: body,
      mimeType: typeOf(job, name, text(one, "mime_type"), body),
      comment: text(one, "comment"),
      updateTime: new Date(seconds(one, "mod_time") * 1000 || (publishedMs ?? 0)),
      publishTime: publishedMs === undefined ? undefined : new Date(publishedMs),
    });
  };
  const [current, preview] = ["current_id", "preview_id"].map((field) =>
    data.find((one) => idOf(one.path) === text(entry, field)),
  );
  const publishedAt = (one: ObjectRecord) =>
    seconds(one, "effective_time") || (one === current ? seconds(one, "mod_time") || 1 : 0);
  const ordered = data.toSorted(
    (a, b) =>
      publishedAt(a) - publishedAt(b) ||
      Number(a === current) - Number(b === current) ||
      seconds(a, "mod_time") - seconds(b, "mod_time"),
  );

  // Versions that share a second get successive milliseconds.
  let time = 0;
  const published = ordered.filter(publishedAt);
  const versions = published.map((one) => {
    time = Math.max(time + 1, publishedAt(one) * 1000);
    return versionOf(one, time);
  });
  // Only current_id says what was live, whatever the times are.
  if (published.length && published.at(-1) !== current) {
    const at = new Date(time + 1);
    versions.push(
      current
        ? versionOf(current, time + 1)
        : ContentVersion.fromPartial({ name, withdrawn: true, publishTime: at, updateTime: at }),
    );
    report.add(
      "data",
      "The newest version of these items was not the live one, so one more version restores what was live.",
      name,
    );
  }
  if (time > Date.now())
    report.add("data", "These items have a version from the future, which is scheduled and not live.", name);
  if (preview && preview !== current) versions.push(versionOf(preview));

  const unused = ordered.filter((one) => !publishedAt(one) && one !== preview);
  for (const { path } of unused.slice(0, -MAX_EARLIER_DRAFTS))
    report.add(
      "skipped",
      `An item keeps only its last ${MAX_EARLIER_DRAFTS} unpublished drafts. These are older:`,
      path,
    );

  let previewUrl = text(entry, "preview_url");
  if (previewUrl && !/^(https?:\/\/[^\s/]|\/(?![/\\]))/i.test(previewUrl)) {
    report.add(
      "data",
      'These preview URLs are left out, as they start with neither "/" nor "http".',
      `${name} (${previewUrl})`,
    );
    previewUrl = "";
  }
  return {
    item: ContentItem.fromPartial({
      name,
      description: text(entry, "description"),
      instruction: text(entry, "instruction"),
      previewUrl,
    }),
    versions,
    earlierDrafts: unused.slice(-MAX_EARLIER_DRAFTS).map((one) => versionOf(one)),
  };
}

/** XAO's editor saves HTML as text/plain, whose tags a page with automatic escaping would show. */
function typeOf({ report }: Job, name: string, given: string, text: string): string {
  const isValid = /^[\w.+-]+\/[\w.+-]+( *;[ -~]*)?$/.test(given);
  if (given && !isValid)
    report.add(
      "data",
      "These items have a version whose type is no media type, and is replaced.",
      `${name} (${given})`,
    );
  if (isValid && given !== "text/plain") return given;
  if (!MARKUP.test(text)) return "text/plain";
  report.add(
    "data",
    "These items have a version with HTML that was saved as text/plain. Its type is now text/html.",
    name,
  );
  return "text/html";
}
