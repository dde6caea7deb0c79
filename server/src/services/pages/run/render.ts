import type { LRUCache } from "lru-cache";
import { ContentDefinition, type ContentView } from "#gen/content.js";
import type { ActingFor, Context, ResolveCookies } from "../../../api/caller.js";
import { checkLimit, type Limits, timeLimitExceeded } from "../../../api/limits.js";
import type { CallLocally, LocalClient, ServiceDefinition } from "../../../api/service.js";
import { TimeSlicer } from "../../../lib/concurrency/time-slicer.js";
import { invalidTag } from "../errors.js";
import type { ParsedTemplate } from "../syntax/template.js";
import type { TemplateSet } from "../templates/sets.js";
import { applyFlag } from "../text/flags.js";
import { SLICE, sizeOf, slices, type Text, TextBuilder } from "../text/text.js";
import { Clipboard, type ClipboardValue, fromJson, jsonAt } from "./clipboard.js";
import { Reply } from "./reply.js";
import { Visitor, type VisitorRequest } from "./visitor.js";

/** All the renders of one `Renderer` share these parts. */
export interface Engine {
  limits: Limits;
  /** This caches the parsed templates that are written in arguments, by their text. */
  inlineTemplates: LRUCache<string, ParsedTemplate>;
  callLocally: CallLocally;
  resolveCookies: ResolveCookies;
  readConfig(site: Context["caller"]["site"]): Promise<unknown>;
}

export interface RenderRequest extends VisitorRequest {
  data: Record<string, unknown> | undefined;
  view: ContentView | undefined;
  allowWrites: boolean;
  /** This is set for a visitor's request to a served site. Only an editor may change content there. */
  served?: { isEditor: boolean };
}

/** All renders share one time slicer, as they share the event loop. */
const timeSlicer = new TimeSlicer();

/** These methods are not marked as read-only, but showing a page needs them. */
const READ_ONLY_EXCEPTIONS = ["CheckSession", "Deliver", "DeliverSet"];

/** A `Render` is the state of one page while it is rendered. */
export class Render {
  readonly limits: Limits;
  readonly visitor: Visitor;
  readonly reply: Reply;
  readonly clipboard: Clipboard;
  hasWritten = false;
  /** This is set if the page has read content, which a scheduled release may change then. */
  nextChangeTime: Date | undefined;
  /** This says what the visitor lacked, if the page failed because it was not allowed to write. */
  refusedWrite: "allow_writes" | "editor" | undefined;
  /** Once this is set no more of any template runs, and the page is what has been written so far. */
  isStopped = false;
  /** The render must end by this value of `performance.now()`. */
  readonly deadline: number;
  private readonly state = new Map<unknown, unknown>();
  private heldSize = 0;

  constructor(
    readonly engine: Engine,
    readonly templates: TemplateSet,
    readonly request: RenderRequest,
    mimeType: string,
    readonly context: Context,
    /** These objects run in the caller's program. Each is a `PageObject`, whose type depends on this file. */
    readonly callerObjects?: ReadonlyMap<string, (call: never) => Text | Promise<Text>>,
  ) {
    this.limits = engine.limits;
    this.visitor = new Visitor(request);
    this.reply = new Reply(mimeType);
    this.clipboard = new Clipboard(fromJson(request.data ?? {}) as Map<string, ClipboardValue>);
    this.deadline = performance.now() + this.limits.render_seconds * 1000;
  }

  get caller(): Context["caller"] {
    return this.context.caller;
  }

  /**
   * Call this in every loop and await its result, so that other calls can run. It throws when the render must end.
   * Loops that run for each row await it only if it is a promise, as every `await` has a cost.
   */
  pause(): Promise<void> | undefined {
    this.context.signal.throwIfAborted();
    const now = performance.now();
    if (now > this.deadline) throw timeLimitExceeded("render_seconds", this.limits.render_seconds, "the render");
    return timeSlicer.pause(now)?.then(() => this.context.signal.throwIfAborted());
  }

  builder(): TextBuilder {
    return new TextBuilder(this.limits);
  }

  /** Applies a flag, with pauses if the text is long. */
  flagged(text: Text, flag: string): Text | Promise<Text> {
    return sizeOf(text) <= SLICE ? applyFlag(text, flag) : this.flaggedInSlices(text, flag);
  }

  private async flaggedInSlices(text: Text, flag: string): Promise<Text> {
    // /s differs from /h only for a text that is empty as a whole.
    if (/^s/i.test(flag)) return text.some((piece) => piece.text) ? this.flagged(text, "h") : applyFlag([], flag);
    const output = this.builder();
    for (const piece of slices(text)) {
      await this.pause();
      output.add(applyFlag([piece], flag));
    }
    return output.finish();
  }

  /** Counts retained text against the render's memory limit. A negative size releases it. */
  hold(size: number): void {
    this.heldSize += size;
    // A page's whole text may be an argument, while as much waits around it.
    const quarter = Math.ceil(this.heldSize / 4);
    if (size > 0) checkLimit(this.limits, "render_bytes", quarter, "a quarter of all the text that the render holds");
  }

  /** Returns a client for another service. It has the caller's key, and writes only if the request allows it. */
  service<Service extends ServiceDefinition>(definition: Service): LocalClient<Service> {
    return this.once(definition, () => this.serviceFor(this.caller.actingFor, definition));
  }

  /** Returns a client like that of `service`, which acts for a visitor. */
  serviceFor<Service extends ServiceDefinition>(
    actingFor: ActingFor | undefined,
    definition: Service,
  ): LocalClient<Service> {
    const { caller, signal } = this.context;
    const context = actingFor === caller.actingFor ? this.context : { caller: { ...caller, actingFor }, signal };
    return this.engine.callLocally(definition, context, ({ name, onlyReads }) => {
      this.context.signal.throwIfAborted();
      if (onlyReads || READ_ONLY_EXCEPTIONS.includes(name)) return;
      if (definition.fullName === ContentDefinition.fullName) this.requireEditor(name);
      this.recordWrite(name);
    });
  }

  recordWrite(what: string): void {
    if (!this.request.allowWrites) {
      this.refusedWrite = "allow_writes";
      const needed = this.request.served ? "a POST, or its path in write_on_get" : "allow_writes in the request";
      throw invalidTag(`${what} needs ${needed}`);
    }
    this.hasWritten = true;
  }

  private requireEditor(what: string): void {
    if (this.request.served?.isEditor !== false) return;
    this.refusedWrite = "editor";
    throw invalidTag(`${what} needs a logged-in user of a type that editors names in the site's config`);
  }

  /** Returns a page object's state for this render, which is created at its first use. */
  once<Value>(key: unknown, make: () => Value): Value {
    if (!this.state.has(key)) this.state.set(key, make());
    return this.state.get(key) as Value;
  }

  /** Returns the JSON at a slash-separated path of the site's config. Its text is trusted, as a template's is. */
  async setting(path: string): Promise<unknown> {
    const config = await this.once("config", () => this.engine.readConfig(this.caller.site));
    return jsonAt(config, path) ?? undefined;
  }

  /** Returns a cookie's value, including the changes that this render has made. */
  cookie(name: string): string | undefined {
    const received = this.visitor.read().cookies.get(name);
    return this.reply.cookies.has(name) ? this.reply.cookies.get(name) : received;
  }
}
