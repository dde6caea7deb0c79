import type { Plinth } from "../connect.js";
import type { HeldText, ObjectAnswer, ObjectRun } from "../gen/plinth/v1/page_objects.js";
import type { PageVisit, RenderPageRequest, RenderPageWithObjectsRequest } from "../gen/plinth/v1/pages.js";
import type { DeepPartial } from "../message.js";
import { isPageText, join, PageText, type Printable, toObjectText, trusted } from "./object-text.js";

export type Step = NonNullable<RenderPageWithObjectsRequest["step"]>;
type Arguments = Record<string, Printable>;

export interface Surroundings {
  plinth: Plinth;
  request: DeepPartial<RenderPageRequest> & PageVisit;
  signal: AbortSignal;
  /** Sends a step after those before it have been answered. */
  ask(step: Step): Promise<ObjectAnswer>;
}

/**
 * What an object can do to the page that it runs in. Steps take effect in the order of the calls, so only those whose
 * answer you need must be awaited. They need the scope pages:write.
 */
export class RunningPage {
  /** The tag's arguments, which keep their trust when they are printed or passed on. */
  readonly args: Record<string, PageText>;
  readonly plinth: Plinth;
  /** The request that is being rendered, with the visitor's `query`, `cookies` and `url`, and `allowWrites`. */
  readonly request: Surroundings["request"];
  /** The signal aborts once the render is over. Pass it to slow work. */
  readonly signal: AbortSignal;
  /** This is the SDK's `trusted`, for a file of objects that imports nothing. */
  readonly trusted = trusted;
  private readonly ask: Surroundings["ask"];

  constructor({ args }: ObjectRun, { plinth, request, signal, ask }: Surroundings) {
    this.args = mapValues(args, (text) => this.held(text));
    this.plinth = plinth;
    this.request = request;
    this.signal = signal;
    this.ask = ask;
  }

  /**
   * Runs an object, and returns what it prints. With `rows` it runs once for each, with the row's arguments added.
   * Within an override, its own name means the built-in object. An argument that is undefined is left out.
   */
  call(name: string, args: Arguments = {}, rows?: readonly Arguments[]): Promise<PageText> {
    return this.run(name, args, rows, false);
  }

  /** Shows the template that `args.path` or `args.template` gives, with the other arguments as its variables. */
  show(args: Arguments, rows?: readonly Arguments[]): Promise<PageText> {
    return this.run("Page", args, rows, true);
  }

  /** Returns the clipboard's text, list or record at a slash-separated path. Text within the last two is plain strings. */
  getClipboard(name: string): Promise<unknown> {
    const answer = this.ask({ $case: "getClipboard", value: name });
    return handled(answer.then(({ text, value }) => (text ? this.held(text) : value)));
  }

  /** Stores text, or JSON as the request's `data` is stored. Undefined deletes the entry. */
  setClipboard(name: string, value: unknown): Promise<unknown> {
    if (!isPageText(value)) return this.ask({ $case: "setClipboard", value: { name, value } });
    return this.run("Clipboard", { mode: trusted`set`, name: trusted(name), value }, undefined, true);
  }

  /** `attributes` are those of `<%Cookie%>`, such as `{ expires: "+30d", httponly: true }`. */
  setCookie(name: string, value: Printable, attributes: Record<string, string | boolean> = {}): Promise<unknown> {
    const own = mapValues(attributes, (attribute) => trusted(String(join(attribute))));
    return this.run("Cookie", { ...own, name: trusted(name), value: value ?? "" }, undefined, true);
  }

  /** The name "Content-Type" sets the page's type. */
  setHeader(name: string, value: Printable): Promise<unknown> {
    return this.run("Header", { "http.name": trusted(name), "http.value": value }, undefined, true);
  }

  setStatus(status: number): Promise<unknown> {
    return this.setHeader("status", trusted(String(status)));
  }

  /** Ends the page, as `<%Redirect%>` does. Later calls print nothing and have no effect. */
  redirect(url: Printable, { permanent = false } = {}): Promise<unknown> {
    return this.run("Redirect", { url, permanent }, undefined, true);
  }

  private run(name: string, args: Arguments, rows: readonly Arguments[] | undefined, builtIn: boolean) {
    if (rows && !rows.length) return Promise.resolve(join(""));
    const encode = (given: Arguments) => mapValues(given, (value) => toObjectText(value, this));
    const value = { name, args: encode(args), rows: rows?.map((row) => ({ args: encode(row) })) ?? [], builtIn };
    return handled(this.ask({ $case: "call", value }).then(({ text }) => this.held(text as HeldText)));
  }

  private held({ number, text }: HeldText): PageText {
    return new PageText(text, (run) => {
      if (run !== this) throw new TypeError("text from a page can be used only in the run of the object that got it");
      return [{ guard: false, kind: { $case: "heldNumber", value: number } }];
    });
  }
}

/** Leaves out what is undefined. */
export function mapValues<From, To>(record: Record<string, From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => (value === undefined ? [] : [[key, map(value)]])),
  );
}

/** A step need not be awaited, so its failure must not count as an unhandled rejection. The render reports it. */
export function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}
