import { checkLength } from "../errors.js";
import type { Call, PageObject } from "../run/call.js";
import { type ClipboardValue, textOf } from "../run/clipboard.js";
import { sizeOf, type Text, trusted, type Variables } from "../text/text.js";
import { showItems } from "./helpers/items.js";

const MAX_NAME_LENGTH = 1000;

type Mode = (call: Call, name: string, clip: ClipboardValue | undefined) => Text | Promise<Text>;

const MODES: Record<string, Mode> = {
  show: (call, _, clip) => textOf(clip) ?? call.args.get("default") ?? [],
  set(call, name, clip) {
    const { render, args } = call;
    if (clip && "held" in clip) render.hold(-(clip.held ?? 0));
    const value = args.get("value");
    render.clipboard.set(name, value && { ...retain(call, name), held: sizeOf(value) });
    return [];
  },
  "array-push"(call, name, clip) {
    if (Array.isArray(clip)) clip.push(retain(call, ""));
    else call.render.clipboard.set(name, [retain(call, name)]);
    return [];
  },
  "array-pop": (_, __, clip) => (Array.isArray(clip) && textOf(clip.pop())) || [],
  "array-size": (_, __, clip) => (Array.isArray(clip) ? trusted(clip.length) : []),
  "array-list": list,
};

export const clipboard: PageObject = (call) => {
  const mode = call.mode(MODES, "show");
  const name = call.required("name", call.path("name"));
  checkLength(name, "name", MAX_NAME_LENGTH);
  return mode(call, name, call.render.clipboard.get(name));
};
clipboard.usage = { modes: MODES };

function retain(call: Call, name: string): { text: Text } {
  const text = call.args.get("value") ?? [];
  // Each part of the name may be a new record.
  call.render.hold(sizeOf(text) + 64 * name.split("/").length + name.length);
  return { text };
}

/** A record's fields are variables in capitals, as a stored object's are. `as` puts each item on the clipboard. */
function list(call: Call, _: string, clip: ClipboardValue | undefined): Promise<Text> {
  const alias = call.trusted("as");
  return showItems(call, Array.isArray(clip) ? [...clip] : [], (item) => {
    if (alias) call.render.clipboard.set(alias, item);
    const variables: Variables = new Map([["VALUE", textOf(item) ?? []]]);
    if (item instanceof Map) for (const [field, value] of item) variables.set(field.toUpperCase(), textOf(value) ?? []);
    return variables;
  });
}
