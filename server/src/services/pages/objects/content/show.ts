import type { ContentVersion, Release } from "#gen/content.js";
import { paginate } from "#sdk/paginate.js";
import { notFound } from "../../../../api/errors.js";
import type { Call } from "../../run/call.js";
import { markup, outside, type Text, trusted } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { isPreview } from "./preview.js";
import { type ContentSnapshot, secondsOf } from "./snapshot.js";

/** The comments of this many releases are looked up in their versions, as each takes a call. */
const MAX_BORROWED_COMMENTS = 100;

const bodyOf = ({ text, mimeType }: ContentVersion) => (/^text\/html *(;|$)/i.test(mimeType) ? markup : outside)(text);
const hasDefault = (call: Call) => call.args.has("default.template") || Boolean(call.string("default.path"));

/** Returns undefined for missing content if the tag has a default, and throws otherwise. */
async function versionOf(call: Call, snapshot: ContentSnapshot): Promise<ContentVersion | undefined> {
  const [name, id] = [call.string("name"), call.string("data_id")];
  // With a default, the name may be empty.
  if (!id && !hasDefault(call)) call.required("name", name);
  const text = id ? [] : call.required("name", call.args.get("name"));
  let version: ContentVersion | undefined;
  if (id) version = await versionById(snapshot, id, name);
  else if (name) version = await snapshot.version(call, text, call.string("locale") ?? "", await isPreview(call));
  if (!version && !hasDefault(call)) throw id ? notFound("version", id) : notFound("content", name as string);
  return version;
}

async function versionById(
  snapshot: ContentSnapshot,
  id: string,
  name: string | undefined,
): Promise<ContentVersion | undefined> {
  const version = (await ifFound(snapshot.service.getVersion({ id })))?.version;
  return version && (!name || version.name === name) && snapshot.shows(version) ? version : undefined;
}

export async function showData(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const version = await versionOf(call, snapshot);
  if (version) {
    const body = bodyOf(version);
    return call.isOn("parse") && !call.scope.escapes ? call.show(call.inline(body, "name")) : body;
  }
  if (call.isOn("parse")) return call.show(call.template("default."));
  return call.args.get("default.template") ?? trusted(call.stored("default.")?.text ?? "");
}

export async function showVersion(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const template = call.template();
  if (!template) return showData(call, snapshot);
  const version = await versionOf(call, snapshot);
  if (!version) return call.show(call.template("default."));
  const name = call.string("data_id") ? outside(version.name) : (call.args.get("name") as Text);
  const live = await snapshot.version(call, name, call.string("locale") ?? version.locale, false);
  const item = await snapshot.item(version.name, version.locale);
  const draftId = item?.hasDraft ? item.version?.id : !version.publishTime && version.id;
  return call.show(template, {
    COMMENT: outside(version.comment),
    CURRENT_ID: trusted(live?.id ?? ""),
    DATA_ID: trusted(version.id),
    DESCRIPTION: outside(item?.description ?? ""),
    EFFECTIVE_TIME: trusted(secondsOf(version.publishTime ?? live?.publishTime)),
    INSTRUCTION: outside(item?.instruction ?? ""),
    LOCALE: outside(version.locale),
    MIME_TYPE: outside(version.mimeType),
    MOD_TIME: trusted(secondsOf(version.updateTime)),
    NAME: outside(version.name),
    PREVIEW_ID: trusted(draftId || ""),
    PREVIEW_URL: outside(item?.previewUrl ?? ""),
    TEXT: bodyOf(version),
  });
}

/** Shows the times of publication. Where several fall within one second, only the last is shown. */
export async function showDates(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const { service, time } = snapshot;
  const { render } = call;
  const template = call.required("template", call.template());
  const [name, locale, pageSize] = [call.string("name"), call.string("locale") ?? "", render.limits.page_size];
  const entries = name
    ? paginate(service.listVersions, { name, locale, pageSize }, "versions")
    : paginate(service.listReleases, { pageSize }, "releases");
  const output = render.builder();
  let last: number | undefined;
  let borrowed = 0;
  for await (const entry of entries) {
    await render.pause();
    const { publishTime } = entry;
    if ("withdrawn" in entry && entry.withdrawn) continue;
    if (!publishTime || publishTime > time || secondsOf(publishTime) === last) continue;
    last = secondsOf(publishTime);
    const borrows = "items" in entry && !entry.comment && !call.scope.escapes && borrowed++ < MAX_BORROWED_COMMENTS;
    const comment = borrows ? await commentIn(entry, publishTime, snapshot) : entry.comment;
    output.add(await call.show(template, { EFFECTIVE_TIME: trusted(last), COMMENT: outside(comment) }));
  }
  return output.finish();
}

/** XAO has no releases, and describes each time by the comment of the last item that was published then. */
async function commentIn({ items }: Release, time: Date, { service }: ContentSnapshot): Promise<string> {
  const item = items.at(-1);
  const view = { kind: { $case: "asOf" as const, value: time } };
  const found = item && (await ifFound(service.getContent({ name: item.name, locale: item.locale, view })));
  return found?.version?.comment ?? "";
}
