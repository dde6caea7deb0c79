import type { HeldText, ObjectAnswer, ObjectCall, ObjectText, ObjectTextPart } from "#gen/page_objects.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { requireScope } from "../../../api/scopes.js";
import { checkLength, invalidTag } from "../errors.js";
import { OBJECTS } from "../objects/table.js";
import type { Call } from "../run/call.js";
import { type ClipboardValue, fromJson, Handle, textOf } from "../run/clipboard.js";
import {
  fromVisitor,
  guarded,
  markup,
  PIECE_SIZE,
  plain,
  sizeOf,
  type Text,
  trusted,
  type Variables,
} from "../text/text.js";
import type { Exchange, Response, Step } from "./exchange.js";

const MAX_FAILURE_LENGTH = 1000;
const MAX_CLIPBOARD_NAME_LENGTH = 1000;
/** A clipboard value counts as this much memory besides its text. */
const ENTRY_SIZE = 64;

/** One run of a caller's object: it answers the object's steps, and keeps the trust of the texts that pass through it. */
export class ObjectRun {
  private readonly held: Text[] = [];
  private heldSize = 0;
  /** The object may repeat any text that it has seen. So once it has seen guarded text, its own outside text is guarded. */
  private isGuarding: boolean;

  constructor(
    private readonly exchange: Exchange,
    private readonly call: Call,
  ) {
    this.isGuarding = call.scope.escapes;
  }

  async run(name: string): Promise<Text> {
    const { render } = this.call;
    // The object can read the whole request, so the page must not be cached.
    render.visitor.read();
    const number = this.exchange.newRunNumber();
    try {
      const args = Object.fromEntries([...this.call.args].map(([key, text]) => [key, this.hold(text)]));
      let event: Response["event"] = { $case: "run", value: { name, args } };
      for (;;) {
        await render.pause();
        const step: Step = await this.exchange.ask(number, event, render, name);
        if (step.$case === "result") return this.read(step.value);
        if (step.$case === "failure")
          throw invalidTag(`the object ${name} failed: ${step.value.slice(0, MAX_FAILURE_LENGTH).toWellFormed()}`);
        requireScope(render.caller, "pages:write", `the object ${name}, which does more than return text,`);
        event = { $case: "answer", value: { text: undefined, value: undefined, ...(await this.answer(step)) } };
      }
    } finally {
      render.hold(-this.heldSize);
    }
  }

  private async answer(step: Step): Promise<Partial<ObjectAnswer>> {
    const { render } = this.call;
    if (step.$case === "call") return { text: this.hold(await this.callAnother(step.value)) };
    if (step.$case === "getClipboard") {
      const clip = render.clipboard.get(clipboardName(step.value));
      const text = textOf(clip);
      return { text: text && this.hold(text), value: this.toJson(clip, 1) };
    }
    if (step.$case !== "setClipboard") throw invalidField("start", "must be in the first message only");
    const { name, value } = step.value;
    render.hold(ENTRY_SIZE * name.split("/").length + name.length + storedSize(value));
    render.clipboard.set(
      clipboardName(name),
      fromJson(value, (text) => this.outside(text)),
    );
    return {};
  }

  private async callAnother({ name, args, rows, builtIn }: ObjectCall): Promise<Text> {
    const { call } = this;
    const { render } = call;
    const builtInObject = builtIn ? OBJECTS.get(name) : undefined;
    if (builtIn && !builtInObject) throw invalidTag(`there is no built-in object ${quote(name)}`);
    const output = render.builder();
    for (const row of rows.length ? rows : [{ args: {} }]) {
      // As in a template, nothing runs after a redirect.
      if (render.reply.redirectUrl || render.isStopped) break;
      await render.pause();
      const variables: Variables = new Map();
      let size = output.size;
      for (const [key, input] of Object.entries<ObjectText>({ ...args, ...row.args })) {
        const text = this.read(input);
        variables.set(key, text);
        size += sizeOf(text);
        checkLimit(render.limits, "render_bytes", size, "the size of a call's text and arguments");
      }
      try {
        render.hold(size);
        output.add(await (builtInObject?.(call.with({ args: variables })) ?? call.delegate(name, variables)));
      } finally {
        render.hold(-size);
      }
    }
    return output.finish();
  }

  private hold(text: Text): HeldText {
    this.see(text);
    return { number: this.held.push(text), text: plain(text) };
  }

  /** Accounts for text that goes to the caller. */
  private see(text: Text, overhead = PIECE_SIZE): void {
    this.isGuarding ||= text.some((piece) => piece.guard);
    const size = sizeOf(text) + overhead;
    this.heldSize += size;
    this.call.render.hold(size);
  }

  private read({ parts }: ObjectText): Text {
    const { render, scope, locationOf } = this.call;
    const output = render.builder();
    for (const { kind, guard } of parts) {
      const text = this.textOfPart(kind);
      output.add(guard || scope.escapes ? guarded(text, locationOf) : text);
    }
    return output.finish();
  }

  private textOfPart(kind: ObjectTextPart["kind"]): Text {
    if (kind?.$case === "outside") return this.outside(kind.value);
    if (kind?.$case === "trusted")
      return this.call.render.caller.scopes.has("pages:write") ? trusted(kind.value) : markup(kind.value);
    const text = kind && this.held[kind.value - 1];
    if (!text) throw invalidField("parts", "must each be text, or the number of a text that this run has received");
    return text;
  }

  /** The server cannot tell whether the object has copied its text from the visitor, and so takes it that it has. */
  private outside(text: string): Text {
    return this.isGuarding ? guarded(fromVisitor(text), this.call.locationOf) : fromVisitor(text);
  }

  /** A handle cannot list its members, which are read by their own paths. */
  private toJson(clip: ClipboardValue | undefined, depth: number): unknown {
    if (!clip) return undefined;
    checkLimit(this.call.render.limits, "json_depth", depth, "the depth of the clipboard's value");
    this.see(textOf(clip) ?? [], ENTRY_SIZE);
    if (clip instanceof Handle) return {};
    if (Array.isArray(clip)) return clip.map((item) => this.toJson(item, depth + 1));
    if (clip instanceof Map)
      return Object.fromEntries([...clip].map(([key, item]) => [key, this.toJson(item, depth + 1)]));
    return plain(clip.text);
  }
}

function clipboardName(name: string): string {
  if (!/[^/]/.test(name)) throw invalidTag("a name on the clipboard is required");
  return checkLength(name, "a name on the clipboard", MAX_CLIPBOARD_NAME_LENGTH);
}

function storedSize(value: unknown): number {
  if (typeof value !== "object" || !value) return ENTRY_SIZE + String(value).length;
  return Object.entries(value).reduce((size, [key, item]) => size + key.length + storedSize(item), ENTRY_SIZE);
}
