import { notFound, quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { checkLength, fault } from "../faults.js";
import { HOLE } from "../syntax/source.js";
import { parseTemplate, type Template } from "../syntax/template.js";
import { checkPath } from "../templates/paths.js";
import type { StoredTemplate } from "../templates/stored.js";
import { guarded, isDistrusted, isTrue, type Place, plain, type Text, type Variables } from "../text/text.js";
import type { Clip } from "./clipboard.js";
import { NEVER_PASSED, passed } from "./pass.js";
import type { Render } from "./render.js";

/** Of an argument that is a name, a path or a list of names, as those are taken apart without a pause. */
const LONGEST_NAME = 100_000;

/** A template as it runs. */
export interface Scope {
  variables: Variables;
  /** It, or a template that it runs within, guards outside text. */
  escapes: boolean;
  depth: number;
  /** The names of the site's own objects that it runs within, which mean the built-in ones here. */
  within: string[];
  /** Of what it has set its variables to, which the render holds until it ends. */
  held: { size: number };
  /** The rows of the CAM loops that include it, the innermost first. */
  rows?: Map<string, Clip>[] | undefined;
}

/** A page object is the function behind a tag such as `<%Name%>`. */
export type PageObject = (call: Call) => Text | Promise<Text>;

/** The interpreter, which objects call back. */
export interface Runner {
  run(template: Template, variables: Variables, outer: Scope): Promise<Text>;
  invoke(name: string, call: Call): Promise<Text>;
}

/** One use of an object: its arguments, and the ways to read them safely. */
export class Call {
  constructor(
    readonly render: Render,
    readonly args: Variables,
    /** The template that has the tag. */
    readonly scope: Scope,
    /** Of an argument's value, or else of the tag. */
    readonly placeOf: (argument?: string) => Place,
    private readonly runner: Runner,
  ) {}

  /** For what is only data: a value to compare, look for or store. To print it, use `args`, which keeps its marks. */
  string(name: string): string | undefined {
    const text = this.args.get(name);
    return text && plain(text);
  }

  isOn(name: string): boolean {
    return isTrue(this.string(name));
  }

  /** For what decides what a tag does, such as a mode or a name. Guarded text is refused, unless it is vouched for. */
  own(name: string): string | undefined {
    if (this.args.get(name)?.some(isDistrusted)) throw fault(`${name} cannot come from outside the templates`);
    const text = this.string(name);
    return text && checkLength(text, name, LONGEST_NAME);
  }

  /** For a slash path. Guarded text may fill in one part of it, or some of one. */
  path(name: string, text = this.args.get(name)): string | undefined {
    if (!text) return undefined;
    const path = checkLength(plain(text), name, LONGEST_NAME);
    if (!text.some(isDistrusted)) return path;
    const marked = text.map((piece) => (isDistrusted(piece) ? HOLE + piece.text : piece.text));
    const isWhole = (part: string) => !part.includes(HOLE) || !/^\.{0,2}$/.test(part.replaceAll(HOLE, "").trim());
    if (
      text.some((piece) => isDistrusted(piece) && piece.text.includes("/")) ||
      !marked.join("").split("/").every(isWhole)
    ) {
      throw fault(`text from outside the templates may fill in one part of ${name}, but it would be ${quote(path)}`);
    }
    return path;
  }

  required<Value>(name: string, value: Value | undefined): Value {
    if (value === undefined || value === "") throw fault(`the argument ${name} is required`);
    return value;
  }

  /** The function for the `mode` argument. */
  mode<Action>(modes: Record<string, Action>, fallback?: string): Action {
    const mode = this.required("mode", this.own("mode") || fallback);
    if (Object.hasOwn(modes, mode)) return modes[mode] as Action;
    throw fault(`mode must be one of ${Object.keys(modes).join(", ")}, not ${quote(mode)}`);
  }

  /** What the arguments `template` or `path` give, after a prefix such as "header."; or else the one at `fallback`. */
  template(prefix = "", fallback?: string): Template | undefined {
    const text = this.args.get(`${prefix}template`);
    if (text) return this.inline(text, `${prefix}template`);
    return this.stored(prefix, fallback)?.ready(this.render.limits);
  }

  stored(prefix = "", fallback?: string): StoredTemplate | undefined {
    const given = this.path(`${prefix}path`) || fallback;
    if (!given) return undefined;
    const path = checkPath(`/${given}`.replace(/\/+/g, "/"), `${prefix}path`);
    const stored = this.render.templates.find(path);
    if (!stored) throw notFound("template", path);
    return stored;
  }

  /** Guarded text is set aside, and only the rest is parsed. */
  inline(text: Text, argument?: string): Template {
    const { limits, engine } = this.render;
    const source = text.map((piece) => (piece.guard ? HOLE : piece.text.replaceAll(HOLE, "\ufffd"))).join("");
    checkLimit(limits, "template_bytes", source.length, "the size of a template in an argument");
    const origin = this.placeOf(argument);
    const parsed = engine.inlineTemplates.get(source) ?? parseTemplate(source, "xao", origin, limits);
    engine.inlineTemplates.set(source, parsed);
    return { parsed, origin, escapes: false, holes: text.filter((piece) => piece.guard) };
  }

  /** What a template that this object shows gets: what `pass` lets through, the tag's arguments, and then `more`. */
  variables(more: Iterable<readonly [string, Text]> = []): Variables {
    const variables: Variables = this.isOn("pass")
      ? passed(this.own("pass") as string, this.scope.variables)
      : new Map();
    if (this.scope.escapes) for (const [name, text] of variables) variables.set(name, guarded(text, this.placeOf));
    for (const [name, text] of this.args) if (!NEVER_PASSED.includes(name)) variables.set(name, text);
    for (const [name, text] of more) variables.set(name, text);
    return variables;
  }

  /** Runs a template with `variables(more)`. No template shows nothing. */
  async show(template: Template | undefined, more: Record<string, Text> | Variables = {}): Promise<Text> {
    if (!template) return [];
    return this.runner.run(template, this.variables(more instanceof Map ? more : Object.entries(more)), this.scope);
  }

  /** The same tag, with other arguments or another scope. */
  with({ args = this.args, scope = this.scope }: { args?: Variables; scope?: Scope }): Call {
    return new Call(this.render, args, scope, this.placeOf, this.runner);
  }

  /** Runs another object, as if its tag stood here. `prefix` is what its arguments' names have in this tag. */
  delegate(name: string, args: Variables, prefix = ""): Promise<Text> {
    const placeOf = (argument?: string) => this.placeOf(argument && prefix + argument);
    const scope = { ...this.scope, depth: this.scope.depth + 1 };
    return this.runner.invoke(name, new Call(this.render, args, scope, placeOf, this.runner));
  }
}
