import type { ScheduledVersions } from "#gen/content.js";
import { quote } from "../../../../api/errors.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import { outside, type Text, trusted } from "../../text/text.js";
import { Edition } from "./edition.js";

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
  const given = call.string("scheduled") ?? "";
  const scheduled = SCHEDULED.get(given);
  if (!scheduled) throw fault(`scheduled must be keep or drop, not ${quote(given)}`);
  return { ...notesOf(call), scheduled };
}

export async function store(call: Call): Promise<Text> {
  const edition = Edition.of(call.render);
  const item = itemOf(call);
  // The type decides whether the text is escaped. Without one, the item keeps its own.
  const mimeType = call.own("mime_type");
  const text = call.string("text")?.trim() ?? "";
  call.render.noteWrite("content-store");
  // A save would create a misspelt item.
  await edition.service.getItem(item);
  const { version } = await edition.service.saveDraft({ ...item, ...notesOf(call), text, mimeType });
  edition.noteWrite();
  return call.show(call.template(), { NAME: outside(item.name), PREVIEW_ID: trusted(version?.id ?? "") });
}

export async function publish(call: Call): Promise<Text> {
  const edition = Edition.of(call.render);
  const item = itemOf(call);
  const { release } = await edition.service.publish({ items: [item], ...releaseOptionsOf(call) });
  edition.noteWrite(release?.publishTime);
  const template = call.template();
  const live = template && release && (await edition.version(outside(item.name), item.locale, false));
  return call.show(template, { NAME: outside(item.name), CURRENT_ID: trusted(live?.id ?? "") });
}

export async function publishAll(call: Call): Promise<Text> {
  const edition = Edition.of(call.render);
  const { release } = await edition.service.publish({ all: true, ...releaseOptionsOf(call) });
  edition.noteWrite(release?.publishTime);
  return call.show(call.template());
}

export async function revert(call: Call): Promise<Text> {
  const item = itemOf(call);
  await revertTo(call, { items: [item] });
  const template = call.template();
  const after = template && (await Edition.of(call.render).item(item.name, item.locale));
  return call.show(template, {
    NAME: outside(item.name),
    PREVIEW_ID: trusted((after?.hasDraft && after.version?.id) || ""),
  });
}

export async function revertAll(call: Call): Promise<Text> {
  await revertTo(call, { all: true });
  return call.show(call.template());
}

async function revertTo(
  call: Call,
  which: { items: { name: string; locale: string }[] } | { all: true },
): Promise<void> {
  const seconds = call.required("time", call.string("time")?.trim());
  if (!/^\d{1,11}$/.test(seconds)) throw fault(`time must be whole seconds since 1970, not ${quote(seconds)}`);
  const edition = Edition.of(call.render);
  // The end of that second, so that an EFFECTIVE_TIME finds its own version.
  const time = new Date(Number(seconds) * 1000 + 999);
  const overwriteDrafts = call.isOn("overwrite_drafts");
  await edition.service.revert({ ...which, time, overwriteDrafts, author: notesOf(call).author });
  edition.noteWrite();
}
