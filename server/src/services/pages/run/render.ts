import type { LRUCache } from "lru-cache";
import type { ContentView } from "#gen/content.js";
import type { Context } from "../../../api/caller.js";
import { checkLimit, type Limits, timeLimitExceeded } from "../../../api/limits.js";
import type { CallLocally, LocalClient, ServiceDefinition } from "../../../api/service.js";
import { fault } from "../faults.js";
import type { Parsed } from "../syntax/template.js";
import type { TemplateSet } from "../templates/sets.js";
import { applyFlag } from "../text/flags.js";
import { SLICE, sizeOf, slices, type Text, TextBuilder } from "../text/text.js";
import { type Clip, Clipboard, fromJson, jsonAt } from "./clipboard.js";
import { Pacer } from "./pacer.js";
import { Reply } from "./reply.js";
import { Visitor, type VisitorRequest } from "./visitor.js";

/** What all renders share. */
export interface Engine {
  limits: Limits;
  /** Templates that are written in arguments, by their text. */
  inlineTemplates: LRUCache<string, Parsed>;
  callLocally: CallLocally;
  readConfig(site: Context["caller"]["site"]): Promise<unknown>;
}

export interface RenderRequest extends VisitorRequest {
  data: Record<string, unknown> | undefined;
  view: ContentView | undefined;
  allowWrites: boolean;
}

/** All renders share one time slicer, as they share the event loop. */
const pacer = new Pacer();

/** Though they are not marked as reading only, showing a page needs them. */
const HARMLESS_CALLS = ["CheckSession", "Deliver", "DeliverSet"];

/** The state of one render. */
export class Render {
  readonly limits: Limits;
  readonly visitor: Visitor;
  readonly reply: Reply;
  readonly clipboard: Clipboard;
  hasWritten = false;
  /** No more of any template runs, and the page is what has been written so far. */
  isStopped = false;
  private readonly deadline: number;
  private readonly state = new Map<unknown, unknown>();
  private heldSize = 0;
  private config: Promise<unknown> | undefined;

  constructor(
    readonly engine: Engine,
    readonly templates: TemplateSet,
    readonly request: RenderRequest,
    mimeType: string,
    private readonly context: Context,
  ) {
    this.limits = engine.limits;
    this.visitor = new Visitor(request);
    this.reply = new Reply(mimeType);
    this.clipboard = new Clipboard(fromJson(request.data ?? {}) as Map<string, Clip>);
    this.deadline = performance.now() + this.limits.render_seconds * 1000;
  }

  get caller(): Context["caller"] {
    return this.context.caller;
  }

  /** Call it in every loop, and wait for what it gives. It throws when the render must end. */
  pause(): Promise<void> | undefined {
    this.context.signal.throwIfAborted();
    const now = performance.now();
    if (now > this.deadline) throw timeLimitExceeded("render_seconds", this.limits.render_seconds, "the render");
    return pacer.pause(now)?.then(() => this.context.signal.throwIfAborted());
  }

  builder(): TextBuilder {
    return new TextBuilder(this.limits);
  }

  /** Applies a flag, with pauses if the text is long. */
  async flagged(text: Text, flag: string): Promise<Text> {
    if (sizeOf(text) <= SLICE) return applyFlag(text, flag);
    // /s differs from /h only for a text that is empty as a whole.
    if (/^s/i.test(flag)) return text.some((piece) => piece.text) ? this.flagged(text, "h") : applyFlag([], flag);
    const output = this.builder();
    for (const piece of slices(text)) {
      await this.pause();
      output.add(applyFlag([piece], flag));
    }
    return output.finish();
  }

  /** Accounts for text that is state for a while; with a negative size, for its end. */
  hold(size: number): void {
    this.heldSize += size;
    // A page's whole text may be an argument, while as much waits around it.
    const quarter = Math.ceil(this.heldSize / 4);
    if (size > 0) checkLimit(this.limits, "render_bytes", quarter, "a quarter of all the text that the render holds");
  }

  /** The only way to the other services: with the caller's key, and without writes unless they are allowed. */
  service<Service extends ServiceDefinition>(definition: Service): LocalClient<Service> {
    return this.once(definition, () =>
      this.engine.callLocally(definition, this.context, ({ name, onlyReads }) => {
        this.context.signal.throwIfAborted();
        if (!onlyReads && !HARMLESS_CALLS.includes(name)) this.noteWrite(name);
      }),
    );
  }

  noteWrite(what: string): void {
    if (!this.request.allowWrites) throw fault(`${what} needs allow_writes in the request`);
    this.hasWritten = true;
  }

  /** An object's own state for this render, made at its first use. */
  once<Value>(key: unknown, make: () => Value): Value {
    if (!this.state.has(key)) this.state.set(key, make());
    return this.state.get(key) as Value;
  }

  /** The JSON at a slash path of the site's config. Its text is trusted, as a template's is. */
  async setting(path: string): Promise<unknown> {
    this.config ??= this.engine.readConfig(this.caller.site);
    return jsonAt(await this.config, path) ?? undefined;
  }

  /** With those that this render has set or deleted. */
  cookie(name: string): string | undefined {
    const received = this.visitor.cookies.get(name);
    return this.reply.cookies.has(name) ? this.reply.cookies.get(name) : received;
  }
}
