import type { ScheduledVersions } from "#gen/content.js";
import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { outside, type Text, trusted } from "../../text/text.js";
import type { ContentSnapshot } from "./snapshot.js";

const itemOf = (call: Call) => ({
  name: call.required("name", call.string("name")),
  locale: call.string("locale") ?? "",
});
const notesOf = (call: Call) => ({ comment: call.string("comment") ?? "", author: call.string("author") ?? "" });

const SCHEDULED = new Map<string, ScheduledVersions>([
  ["", "SCHEDULED_VERSIONS_UNSPECIFIED"],
  ["keep", "SCHEDULED_VERSIONS_KEEP"],
  ["drop", "SCHEDULED_VERSIONS_DROP"],
]);

function releaseOptionsOf(call: Call) {
  const input = call.string("scheduled") ?? "";
  const scheduled = SCHEDULED.get(input);
  if (!scheduled) throw invalidTag(`scheduled must be keep or drop, not ${quote(input)}`);
  return { ...notesOf(call), scheduled };
}

export async function store(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const item = itemOf(call);
  // The type decides whether the text is escaped. Without one, the item keeps its own.
  const mimeType = call.trusted("mime_type");
  const text = call.string("text")?.trim() ?? "";
  call.render.recordWrite("content-store");
  // This fails for a misspelt name, for which a save would create an item.
  await snapshot.service.getItem(item);
  const { version } = await snapshot.service.saveDraft({ ...item, ...notesOf(call), text, mimeType });
  snapshot.recordWrite();
  const id = trusted(version?.id ?? "");
  return call.show(call.template(), { NAME: outside(item.name), DATA_ID: id, PREVIEW_ID: id });
}

export async function publish(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const item = itemOf(call);
  const { release } = await snapshot.service.publish({ items: [item], ...releaseOptionsOf(call) });
  snapshot.recordWrite(release?.publishTime);
  const template = call.template();
  const live = template && release && (await snapshot.version(call, outside(item.name), item.locale, false));
  return call.show(template, { NAME: outside(item.name), CURRENT_ID: trusted(live?.id ?? "") });
}

export async function publishAll(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const { release } = await snapshot.service.publish({ all: true, ...releaseOptionsOf(call) });
  snapshot.recordWrite(release?.publishTime);
  return call.show(call.template());
}

export async function revert(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const item = itemOf(call);
  await revertTo(call, snapshot, { items: [item] });
  const template = call.template();
  const after = template && (await snapshot.item(item.name, item.locale));
  return call.show(template, {
    NAME: outside(item.name),
    PREVIEW_ID: trusted((after?.hasDraft && after.version?.id) || ""),
  });
}

export async function revertAll(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  await revertTo(call, snapshot, { all: true });
  return call.show(call.template());
}

type RevertTarget = { items: { name: string; locale: string }[] } | { all: true };

async function revertTo(call: Call, snapshot: ContentSnapshot, which: RevertTarget): Promise<void> {
  const seconds = call.required("time", call.string("time")?.trim());
  if (!/^\d{1,11}$/.test(seconds)) throw invalidTag(`time must be whole seconds since 1970, not ${quote(seconds)}`);
  // The end of that second is used, so that an EFFECTIVE_TIME finds its own version.
  const time = new Date(Number(seconds) * 1000 + 999);
  // XAO's editor reverts in order to cancel a draft. The draft that is replaced stays among the earlier drafts.
  const isXaoEditor = Boolean(call.render.request.served) && !call.scope.escapes;
  const overwriteDrafts = call.args.has("overwrite_drafts") ? call.isOn("overwrite_drafts") : isXaoEditor;
  await snapshot.service.revert({ ...which, time, overwriteDrafts, author: notesOf(call).author });
  snapshot.recordWrite();
}
