// Runs JavaScript functions as a page's objects, over RenderPageWithObjects. The server asks for a run whenever the page
// reaches such a tag. Each run sends its steps one at a time, and other runs may start while it waits for an answer.
import { Status } from "nice-grpc-common";
import type { Plinth } from "../connect.js";
import { PlinthError } from "../error.js";
import type { ObjectAnswer, ObjectRun } from "../gen/plinth/v1/page_objects.js";
import {
  type RenderPageRequest,
  type RenderPageResponse,
  RenderPageWithObjectsRequest,
} from "../gen/plinth/v1/pages.js";
import type { DeepPartial } from "../message.js";
import type { Options } from "../paginate.js";
import { checkRequest } from "../request-check.js";
import { type Printable, toObjectText } from "./object-text.js";
import { handled, mapValues, RunningPage, type Step } from "./running-page.js";

/** The function behind a tag. `args` holds the tag's arguments as plain strings. */
export type PageObject = (
  args: Record<string, string | undefined>,
  page: RunningPage,
  // biome-ignore lint/suspicious/noConfusingVoidType: An object that prints nothing has no return statement.
) => Printable | void | Promise<Printable | void>;

export type PageObjects = Record<string, PageObject>;

export interface ObjectOptions extends Options {
  /** This gets what an object has thrown, and the object's name. By default they go to `console.error`. */
  onObjectError?: ((error: unknown, name: string) => void) | undefined;
}

/** The server answers the first message at once, so a longer silence means that its responses are being held back. */
const FIRST_RESPONSE_MS = 15_000;
const SILENT =
  `the server did not answer within ${FIRST_RESPONSE_MS / 1000} s. If other calls work, then the runtime's fetch or a ` +
  "proxy holds back a response until its request has ended, and cannot carry a page with objects";

const logError = (error: unknown, name: string) => console.error(`The page object ${name} failed:`, error);

/**
 * Renders a page as `plinth.pages.renderPage` does, with functions for some of its tags.
 *
 *     await renderWithObjects(plinth, { path: "/" }, { Price: ({ net }) => (Number(net) * 1.19).toFixed(2) });
 */
export async function renderWithObjects(
  plinth: Plinth,
  request: DeepPartial<RenderPageRequest>,
  objects: PageObjects,
  { onObjectError = logError, ...options }: ObjectOptions = {},
): Promise<RenderPageResponse> {
  const names = Object.keys(objects);
  for (const name of names)
    if (typeof objects[name] !== "function") throw new TypeError(`the page object ${name} must be a function`);
  if (!names.length) return plinth.pages.renderPage(request, options);
  options.signal?.throwIfAborted();

  const outgoing = new Queue<DeepPartial<RenderPageWithObjectsRequest>>();
  const waiting = new Map<number, { resolve(answer: ObjectAnswer): void; reject(error: unknown): void }>();
  const controller = new AbortController();
  const { signal } = controller;
  let seen: RunningPage["request"];

  async function run(runNumber: number, tag: ObjectRun): Promise<void> {
    let last: Promise<unknown> = Promise.resolve();
    let hasEnded = false;
    const ask = (step: Step) => {
      if (hasEnded) {
        const error = new Error(`the object ${tag.name} has used its page after it returned`);
        onObjectError(error, tag.name);
        return handled(Promise.reject(error));
      }
      // A step that cannot be sent is the object's failure, and not the stream's.
      checkRequest(RenderPageWithObjectsRequest, { step });
      const answer = last.then(() => {
        signal.throwIfAborted();
        outgoing.push({ runNumber, step });
        return new Promise<ObjectAnswer>((resolve, reject) => waiting.set(runNumber, { resolve, reject }));
      });
      last = answer;
      return handled(answer);
    };
    const page = new RunningPage(tag, { plinth, request: seen, signal, ask });
    let step: Step;
    try {
      const printed = await (objects[tag.name] as PageObject)(
        mapValues(tag.args, ({ text }) => text),
        page,
      );
      step = { $case: "result", value: toObjectText(printed as Printable, page) };
    } catch (error) {
      if (signal.aborted && [error, (error as Error)?.cause].includes(signal.reason)) return;
      step = { $case: "failure", value: String(error instanceof Error ? error.message : error).toWellFormed() };
      onObjectError(error, tag.name);
    }
    hasEnded = true;
    await last;
    outgoing.push({ runNumber, step });
  }

  const abort = () => controller.abort(options.signal?.reason);
  options.signal?.addEventListener("abort", abort);
  const timer = setTimeout(() => controller.abort(new PlinthError(Status.UNAVAILABLE, SILENT)), FIRST_RESPONSE_MS);
  outgoing.push({ step: { $case: "start", value: { page: request, objects: names } } });
  let page: RenderPageResponse | undefined;
  try {
    for await (const { runNumber, event, visit } of plinth.pages.renderPageWithObjects(outgoing, {
      ...options,
      signal,
    })) {
      clearTimeout(timer);
      if (visit) seen = { ...request, ...visit };
      if (event?.$case === "run") run(runNumber, event.value).catch((error) => controller.abort(error));
      else if (event?.$case === "answer") waiting.get(runNumber)?.resolve(event.value);
      else if (event) {
        page = event.value;
        // Over HTTP, the connection can be used again only if the request ends too.
        outgoing.end();
      }
    }
    if (!page) throw new PlinthError(Status.INTERNAL, "the call ended without a page");
    return page;
  } catch (error) {
    // The page may have written, so it is not given up for a failure that comes after it.
    if (page) return page;
    throw error;
  } finally {
    clearTimeout(timer);
    options.signal?.removeEventListener("abort", abort);
    outgoing.end();
    controller.abort(RENDER_ENDED);
    for (const { reject } of waiting.values()) reject(signal.reason);
  }
}

const RENDER_ENDED = Object.assign(new Error("the page's render has ended"), { name: "AbortError" });

/** An async iterable, for one reader, of the items that are pushed to it. */
class Queue<Item> {
  private readonly items: Item[] = [];
  private hasEnded = false;
  private wake = () => {};

  push(item: Item): void {
    this.items.push(item);
    this.wake();
  }

  end(): void {
    this.hasEnded = true;
    this.wake();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Item> {
    while (!this.hasEnded) {
      if (this.items.length) yield this.items.shift() as Item;
      else
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
    }
  }
}
