import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { textOf } from "../../run/clipboard.js";
import { isTrue, plain, type Text, trusted } from "../../text/text.js";
import { ContentSnapshot } from "./snapshot.js";

const flagPath = async ({ render }: Call) =>
  String((await render.setting("content/flag_cb_uri")) ?? "/content/preview_flag");

/** Fails if an argument asks for drafts that the request's view does not show, as the page would pass live text for a draft. */
export function checkPreviewArgument(call: Call, argument: string): void {
  if (call.isOn(argument) && !ContentSnapshot.of(call.render).hasDrafts)
    throw invalidTag(
      `${argument} asks for drafts, but the request has no preview view; set its view to preview or give a preview token`,
    );
}

/** Within a preview view, the tag or the clipboard's flag may ask for what is live. Neither can ask for drafts. */
export async function isPreview(call: Call): Promise<boolean> {
  if (!ContentSnapshot.of(call.render).hasDrafts) return false;
  if (call.args.has("preview")) return call.isOn("preview");
  const flag = textOf(call.render.clipboard.get(await flagPath(call)));
  return !flag || isTrue(plain(flag));
}

export async function setPreview(call: Call): Promise<Text> {
  checkPreviewArgument(call, "value");
  call.render.clipboard.set(await flagPath(call), { text: trusted(Number(call.isOn("value"))) });
  return [];
}

export const ifPreview = async (call: Call): Promise<Text> =>
  call.show(call.template((await isPreview(call)) ? "" : "default."));
