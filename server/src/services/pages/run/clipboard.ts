import { isRecord } from "../../../lib/json/is-record.js";
import { outside, type Text } from "../text/text.js";

/** A handle is a record that one page object leaves on the clipboard for another, such as a stored object. */
export abstract class Handle {
  abstract member(name: string): ClipboardValue | undefined;
}

/** `held` is the memory that the render releases when the text is replaced. */
export type ClipboardValue = { text: Text; held?: number } | ClipboardValue[] | Map<string, ClipboardValue> | Handle;

export const textOf = (clip: ClipboardValue | undefined): Text | undefined =>
  clip && "text" in clip ? clip.text : undefined;

/** Converts JSON to outside text. Booleans become "1" and "", as templates test them, and null becomes undefined. */
export function fromJson(value: unknown, wrap: (text: string) => Text = outside): ClipboardValue | undefined {
  if (value === null || value === undefined) return undefined;
  if (Array.isArray(value)) return value.map((item) => fromJson(item, wrap) ?? { text: [] });
  if (!isRecord(value)) return { text: wrap(typeof value === "boolean" ? (value ? "1" : "") : String(value)) };
  const entries = Object.entries(value).map(([name, item]) => [name, fromJson(item, wrap)] as const);
  return new Map(entries.filter((entry): entry is [string, ClipboardValue] => entry[1] !== undefined));
}

export const partsOf = (path: string): string[] => path.split("/").filter(Boolean);

/** Returns the JSON value at a slash-separated path. */
export function jsonAt(root: unknown, path: string): unknown {
  const step = (value: unknown, name: string) =>
    isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return partsOf(path).reduce(step, root);
}

/** The clipboard is a tree of values, named by slash-separated paths, that all the templates of one render share. */
export class Clipboard {
  constructor(private readonly root: Map<string, ClipboardValue>) {}

  get(path: string): ClipboardValue | undefined {
    return partsOf(path).reduce<ClipboardValue | undefined>((clip, name) => {
      if (clip instanceof Map) return clip.get(name);
      if (clip instanceof Handle) return clip.member(name);
      return Array.isArray(clip) && /^\d+$/.test(name) ? clip[Number(name)] : undefined;
    }, this.root);
  }

  /** Sets a value, or deletes it if it is undefined. Any value on the way that is not a record is replaced by one. */
  set(path: string, value: ClipboardValue | undefined): void {
    const names = partsOf(path);
    const last = names.pop() ?? "";
    let record = this.root;
    for (const name of names) {
      if (!(record.get(name) instanceof Map)) record.set(name, new Map());
      record = record.get(name) as Map<string, ClipboardValue>;
    }
    if (value) record.set(last, value);
    else record.delete(last);
  }
}
