import type { Call } from "../../run/call.js";
import { textOf } from "../../run/clipboard.js";
import { isTrue, plain, type Text, trusted } from "../../text/text.js";
import { Edition } from "./edition.js";

const flagPath = async ({ render }: Call) =>
  String((await render.setting("content/flag_cb_uri")) ?? "/content/preview_flag");

/** Within a preview view, the tag or the clipboard's flag may ask for what is live. Neither can ask for drafts. */
export async function isPreview(call: Call): Promise<boolean> {
  if (!Edition.of(call.render).hasDrafts) return false;
  if (call.args.has("preview")) return call.isOn("preview");
  const flag = textOf(call.render.clipboard.get(await flagPath(call)));
  return !flag || isTrue(plain(flag));
}

export async function setPreview(call: Call): Promise<Text> {
  const isOn = call.isOn("value") && Edition.of(call.render).hasDrafts;
  call.render.clipboard.set(await flagPath(call), { text: trusted(Number(isOn)) });
  return [];
}

export const ifPreview = async (call: Call): Promise<Text> =>
  call.show(call.template((await isPreview(call)) ? "" : "default."));
