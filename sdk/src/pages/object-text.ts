import type { ObjectText, ObjectTextPart } from "../gen/plinth/v1/page_objects.js";

/** What an object can print or pass on. A list is joined, and `true` is "1". `false`, null and undefined are empty. */
export type Printable = string | number | bigint | boolean | null | undefined | PageText | readonly Printable[];

/** Text that remembers who wrote each piece of it. As a string it forgets, and is outside text again. */
export class PageText {
  constructor(
    private readonly text: string,
    /** Returns the parts to send in a run. Text that the server holds can be named only in the run that received it. */
    readonly partsFor: (run: object) => ObjectTextPart[],
  ) {}

  toString(): string {
    return this.text;
  }
}

/**
 * Marks text as the author's, so that it can be markup, a template, a path or a mode. As a template tag it marks only
 * what is written out: in trusted`<b>${name}</b>`, `name` is escaped, even in an explicit page.
 * Never call it on a visitor's string.
 */
export function trusted(text: string | TemplateStringsArray, ...values: Printable[]): PageText {
  const own = (value: string) =>
    new PageText(value, () => [{ guard: false, kind: { $case: "trusted", value: value.toWellFormed() } }]);
  if (typeof text === "string") return own(text);
  if (!Array.isArray(text?.raw)) throw new TypeError("trusted takes a string, or is the tag of a template literal");
  return join(text.flatMap((literal, index) => [own(literal), guarded(join(values[index]))]));
}

const guarded = (text: PageText) =>
  new PageText(String(text), (run) => text.partsFor(run).map(({ kind }) => ({ kind, guard: true })));

/** A file of objects may import another copy of the SDK than the one that runs it, so `instanceof` would miss its text. */
export const isPageText = (value: unknown): value is PageText => typeof (value as PageText)?.partsFor === "function";

export function join(value: Printable): PageText {
  if (isPageText(value)) return value;
  if (Array.isArray(value)) {
    const texts = value.map(join);
    return new PageText(texts.join(""), (run) => texts.flatMap((text) => text.partsFor(run)));
  }
  if (value === undefined || value === null || value === false) return new PageText("", () => []);
  if (typeof value === "object" || typeof value === "function") {
    const what = value instanceof Promise ? "a promise; await it first" : Object.prototype.toString.call(value);
    throw new TypeError(`an object can print text, numbers and lists of them, not ${what}`);
  }
  const text = value === true ? "1" : String(value);
  return new PageText(text, () => [{ guard: false, kind: { $case: "outside", value: text.toWellFormed() } }]);
}

export const toObjectText = (value: Printable, run: object): ObjectText => ({ parts: join(value).partsFor(run) });
