import { isRecord } from "../../../lib/json/is-record.js";
import { outside, type Text } from "../text/text.js";

/** What an object keeps on the clipboard for another, such as a stored object. It stands for a record. */
export abstract class Handle {
  abstract member(name: string): Clip | undefined;
}

/** `held` is what the render gets back when the text is replaced. */
export type Clip = { text: Text; held?: number } | Clip[] | Map<string, Clip> | Handle;

export const textOf = (clip: Clip | undefined): Text | undefined => (clip && "text" in clip ? clip.text : undefined);

/** JSON as outside text. Booleans are "1" and "", as templates test them; null is undefined. */
export function fromJson(value: unknown, wrap: (text: string) => Text = outside): Clip | undefined {
  if (value === null || value === undefined) return undefined;
  if (Array.isArray(value)) return value.map((item) => fromJson(item, wrap) ?? { text: [] });
  if (!isRecord(value)) return { text: wrap(typeof value === "boolean" ? (value ? "1" : "") : String(value)) };
  const entries = Object.entries(value).map(([name, item]) => [name, fromJson(item, wrap)] as const);
  return new Map(entries.filter((entry): entry is [string, Clip] => entry[1] !== undefined));
}

export const partsOf = (path: string): string[] => path.split("/").filter(Boolean);

/** The JSON value at a slash path. */
export function jsonAt(root: unknown, path: string): unknown {
  const step = (value: unknown, name: string) =>
    isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return partsOf(path).reduce(step, root);
}

/** A tree of values that all the templates of one render share, named by slash paths. */
export class Clipboard {
  constructor(private readonly root: Map<string, Clip>) {}

  get(path: string): Clip | undefined {
    return partsOf(path).reduce<Clip | undefined>((clip, name) => {
      if (clip instanceof Map) return clip.get(name);
      if (clip instanceof Handle) return clip.member(name);
      return Array.isArray(clip) && /^\d+$/.test(name) ? clip[Number(name)] : undefined;
    }, this.root);
  }

  /** Whatever stands in the way of the path is replaced. Undefined deletes. */
  set(path: string, value: Clip | undefined): void {
    const names = partsOf(path);
    const last = names.pop() ?? "";
    let record = this.root;
    for (const name of names) {
      if (!(record.get(name) instanceof Map)) record.set(name, new Map());
      record = record.get(name) as Map<string, Clip>;
    }
    if (value) record.set(last, value);
    else record.delete(last);
  }
}
