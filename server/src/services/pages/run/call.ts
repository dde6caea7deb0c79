import { notFound, quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { checkLength, invalidTag } from "../errors.js";
import { parseTemplate, type Template } from "../syntax/template.js";
import { HOLE } from "../syntax/template-source.js";
import { checkPath } from "../templates/paths.js";
import type { StoredTemplate } from "../templates/stored.js";
import { guarded, isDistrusted, isTrue, plain, type SourceLocation, type Text, type Variables } from "../text/text.js";
import type { ClipboardValue } from "./clipboard.js";
import { NEVER_PASSED, passedVariables } from "./pass.js";
import type { Render } from "./render.js";
import type { Usage } from "./usage.js";

/** This limits an argument that is a name, a path or a list of names, as those are parsed without a pause. */
const MAX_NAME_LENGTH = 100_000;

/** A scope is the state of one running template. */
export interface Scope {
  template: Template;
  /** This is the scope of the template that this one runs within. */
  outer: Scope | undefined;
  variables: Variables;
  /** This is true if the template, or one that it runs within, escapes automatically. */
  escapes: boolean;
  depth: number;
  /** The template runs within these objects of the site's own, whose names therefore mean the built-in ones. */
  within: string[];
  /** This is the size of the variables that the template has set, which is released when it ends. */
  held: { size: number };
  /** These are the rows of the CAM loops that include the template, the innermost first. */
  rows?: Map<string, ClipboardValue>[] | undefined;
}

/** A page object is the function behind a tag such as `<%Name%>`. */
export type PageObject = ((call: Call) => Text | Promise<Text>) & { usage?: Usage };

/** Page objects call the interpreter back through this interface. */
export interface Runner {
  run(template: Template, variables: Variables, outer: Scope): Promise<Text>;
  invoke(name: string, call: Call): Promise<Text>;
}

/** A `Call` is one use of a page object. It holds the tag's arguments, and has the methods that read them safely. */
export class Call {
  constructor(
    readonly render: Render,
    readonly args: Variables,
    /** This is the scope of the template that has the tag. */
    readonly scope: Scope,
    /** Returns the location of an argument's value, or else that of the tag. */
    readonly locationOf: (argument?: string) => SourceLocation,
    private readonly runner: Runner,
  ) {}

  /**
   * Reads an argument that is only data, to compare, find or store. To print one, use `args`, which keeps its marks.
   */
  string(name: string): string | undefined {
    const text = this.args.get(name);
    return text && plain(text);
  }

  isOn(name: string): boolean {
    return isTrue(this.string(name));
  }

  /** Reads an argument that controls the tag, such as a mode or a name. Guarded text is refused unless it has /raw. */
  trusted(name: string): string | undefined {
    if (this.args.get(name)?.some(isDistrusted)) throw invalidTag(`${name} cannot come from outside the templates`);
    const text = this.string(name);
    return text && checkLength(text, name, MAX_NAME_LENGTH);
  }

  /** Reads a slash-separated path. Guarded text may fill in one part of it, or some of one. */
  path(name: string, text = this.args.get(name)): string | undefined {
    if (!text) return undefined;
    const path = checkLength(plain(text), name, MAX_NAME_LENGTH);
    if (!text.some(isDistrusted)) return path;
    const marked = text.map((piece) => (isDistrusted(piece) ? HOLE + piece.text : piece.text));
    const isWhole = (part: string) => !part.includes(HOLE) || !/^\.{0,2}$/.test(part.replaceAll(HOLE, "").trim());
    if (
      text.some((piece) => isDistrusted(piece) && piece.text.includes("/")) ||
      !marked.join("").split("/").every(isWhole)
    ) {
      throw invalidTag(
        `text from outside the templates may fill in one part of ${name}, but it would be ${quote(path)}`,
      );
    }
    return path;
  }

  required<Value>(name: string, value: Value | undefined): Value {
    if (value === undefined || value === "") throw invalidTag(`the argument ${name} is required`);
    return value;
  }

  /** Selects the entry of `modes` that the `mode` argument names. */
  mode<Action>(modes: Record<string, Action>, fallback?: string, spell?: Usage["spell"]): Action {
    const input = this.required("mode", this.trusted("mode") || fallback);
    const mode = spell?.(input) ?? input;
    if (Object.hasOwn(modes, mode)) return modes[mode] as Action;
    throw invalidTag(`mode must be one of ${Object.keys(modes).join(", ")}, not ${quote(input)}`);
  }

  /**
   * Returns the template of the argument `template` or `path`, after a prefix such as "header.", or else `fallback`.
   */
  template(prefix = "", fallback?: string): Template | undefined {
    const text = this.args.get(`${prefix}template`);
    if (text) return this.inline(text, `${prefix}template`);
    return this.stored(prefix, fallback)?.ready(this.render.limits);
  }

  stored(prefix = "", fallback?: string): StoredTemplate | undefined {
    const input = this.path(`${prefix}path`) || fallback;
    if (!input) return undefined;
    const path = checkPath(`/${input}`.replace(/\/+/g, "/"), `${prefix}path`);
    const stored = this.render.templates.find(path);
    if (!stored) throw notFound("template", path);
    return stored;
  }

  /** Parses an argument as a template. Guarded text becomes holes, which the parser never reads. */
  inline(text: Text, argument?: string): Template {
    const { limits, engine } = this.render;
    const source = text.map((piece) => (piece.guard ? HOLE : piece.text.replaceAll(HOLE, "\ufffd"))).join("");
    checkLimit(limits, "template_bytes", source.length, "the size of a template in an argument");
    const origin = this.locationOf(argument);
    const parsed = engine.inlineTemplates.get(source) ?? parseTemplate(source, "xao", origin, limits);
    engine.inlineTemplates.set(source, parsed);
    return { parsed, origin, escapes: false, holes: text.filter((piece) => piece.guard) };
  }

  /** Returns the variables for a template that this object shows: those of `pass`, the tag's arguments, and `more`. */
  variables(more: Iterable<readonly [string, Text]> = []): Variables {
    const variables: Variables = this.isOn("pass")
      ? passedVariables(this.trusted("pass") as string, this.scope.variables)
      : new Map();
    if (this.scope.escapes) for (const [name, text] of variables) variables.set(name, guarded(text, this.locationOf));
    for (const [name, text] of this.args) if (!NEVER_PASSED.includes(name)) variables.set(name, text);
    for (const [name, text] of more) variables.set(name, text);
    return variables;
  }

  /** Runs a template with `variables(more)`. An undefined template shows nothing. */
  show(template: Template | undefined, more: Record<string, Text> | Variables = {}): Promise<Text> {
    if (!template) return Promise.resolve([]);
    return this.runner.run(template, this.variables(more instanceof Map ? more : Object.entries(more)), this.scope);
  }

  /** Returns the same tag with other arguments or another scope. */
  with({ args = this.args, scope = this.scope }: { args?: Variables; scope?: Scope }): Call {
    return new Call(this.render, args, scope, this.locationOf, this.runner);
  }

  /** Runs another object as if its tag stood here. In this tag, the names of its arguments start with `prefix`. */
  delegate(name: string, args: Variables, prefix = ""): Promise<Text> {
    const locationOf = (argument?: string) => this.locationOf(argument && prefix + argument);
    const scope = { ...this.scope, depth: this.scope.depth + 1 };
    return this.runner.invoke(name, new Call(this.render, args, scope, locationOf, this.runner));
  }
}
