// XAO's Content is an FS whose base is the list of items, and whose `uri` is the tag's `name`.
import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { type Text, trusted } from "../../text/text.js";
import { fs, READING_MODES } from "../fs/fs.js";
import { locate } from "../fs/location.js";
import { type PathParts, partsOf, pathOf } from "../fs/objects.js";
import { ContentRecords } from "./records.js";
import type { ContentSnapshot } from "./snapshot.js";

/** These fields of an item can be emptied. The values are their names in UpdateItem. */
const NOTES = new Map([
  ["description", "description"],
  ["instruction", "instruction"],
  ["preview_url", "previewUrl"],
]);

export async function runFsMode(tag: Call, snapshot: ContentSnapshot, mode: string): Promise<Text> {
  const root = partsOf(String((await tag.render.setting("content/list_uri")) ?? "/Content"));
  const args = new Map([["base.database", trusted(pathOf(root))], ...tag.args, ["mode", trusted(mode)]]);
  if (!args.has("uri") && tag.args.has("name")) args.set("uri", tag.args.get("name") as Text);
  const call = tag.with({ args });
  const parts = await locate(call);
  if (!root.every((part, at) => part === parts[at])) return fs(call);
  const read = READING_MODES[mode];
  if (!read) return remove(call, snapshot, mode, parts.slice(root.length));
  const records = new ContentRecords(call, snapshot, root);
  return read(call, parts, records).finally(() => records.release());
}

/** Deletes an item with its history, or one of its notes, or its draft. `within` is the tag's path beneath the list. */
async function remove(call: Call, snapshot: ContentSnapshot, mode: string, within: PathParts): Promise<Text> {
  const { service } = snapshot;
  const argument = mode === "delete-object" ? "id" : "name";
  const target = call.required(argument, within.length ? call.trusted(argument) : call.string(argument));
  const item = { name: within[0] ?? target, locale: call.string("locale") ?? "" };
  const field = within.length === 1 && argument === "name" ? target : "";
  const note = NOTES.get(field);
  call.render.recordWrite(mode);
  if (!within.length) await service.purgeItem({ item });
  else if (field === "preview_id") await service.discardDraft({ item });
  else if (note) {
    // This fails for a misspelt name, for which an update would create an item.
    await service.getItem(item);
    await service.updateItem({ ...item, [note]: "" });
  } else throw invalidTag(`only an item, its notes or its preview_id can be deleted, not ${quote(target)} within it`);
  snapshot.recordWrite();
  return [];
}
