import { requireScope } from "../../../../api/scopes.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { textOf } from "../../run/clipboard.js";
import type { Render } from "../../run/render.js";
import { isTrue, plain, type Text, trusted } from "../../text/text.js";
import { ContentSnapshot } from "./snapshot.js";

const flagPath = async (render: Render) =>
  String((await render.setting("content/flag_cb_uri")) ?? "/content/preview_flag");

/** Fails if an argument asks for drafts that the request's view does not show, as the page would pass live text for a draft. */
export function checkPreviewArgument(call: Call, argument: string): void {
  // On a served site anyone can ask for a preview, and all but editors get the live text.
  const { served } = call.render.request;
  if (served && !served.isEditor) return;
  if (served && call.isOn(argument) && !ContentSnapshot.of(call.render).hasDrafts)
    requireScope(call.render.caller, "content:preview", "showing drafts to an editor");
  if (call.isOn(argument) && !ContentSnapshot.of(call.render).hasDrafts)
    throw invalidTag(
      `${argument} asks for drafts, but the request has no preview view; set its view to preview or give a preview token`,
    );
}

/** Within a preview view, the tag or the clipboard's flag may ask for what is live. Neither can ask for drafts. */
export async function isPreview(call: Call): Promise<boolean> {
  if (!ContentSnapshot.of(call.render).hasDrafts) return false;
  if (call.args.has("preview")) return call.isOn("preview");
  const flag = textOf(call.render.clipboard.get(await flagPath(call.render)));
  return !flag || isTrue(plain(flag));
}

export async function setPreview(call: Call): Promise<Text> {
  checkPreviewArgument(call, "value");
  await setPreviewFlag(call.render, call.isOn("value"));
  return [];
}

export async function setPreviewFlag(render: Render, isOn: boolean): Promise<void> {
  render.clipboard.set(await flagPath(render), { text: trusted(Number(isOn)) });
}

export const ifPreview = async (call: Call): Promise<Text> =>
  call.show(call.template((await isPreview(call)) ? "" : "default."));
