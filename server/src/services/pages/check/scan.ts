// Reads one template without running it, and notes what its tags call, include and write.
import { posix } from "node:path";
import { PlinthError, quote } from "../../../api/errors.js";
import { LIMITS } from "../../../api/limits.js";
import { OBJECTS } from "../objects/table.js";
import type { Usage, Write } from "../run/usage.js";
import type { CamNode } from "../syntax/cam.js";
import { type ParsedTemplate, parseTemplate, type Syntax, startOf } from "../syntax/template.js";
import { HOLE } from "../syntax/template-source.js";
import type { Argument, Node } from "../syntax/xao.js";
import { withoutEntities } from "../text/argument.js";
import { isTrue, type SourceLocation } from "../text/text.js";

export interface Problem extends SourceLocation {
  kind: "syntax" | "unknown-object" | "unknown-mode" | "missing-include";
  /** This is the object, the mode or the path. It is empty for a syntax error. */
  name: string;
  message: string;
}

export interface Include {
  /** Each computed part of the path is a HOLE. */
  path: string;
  at: SourceLocation;
  /** An unparsed template is printed and not run. A possible one is named to an object whose arguments are unknown. */
  use: "run" | "unparsed" | "possible";
}

type Locate = (offset: number) => SourceLocation;
type Arguments = Map<string, Argument>;

const MAX_DEPTH = LIMITS.render_depth.default;

/** Variables are written in capitals or in lower case, and objects like "CgiParam". */
const LIKE_AN_OBJECT = /^[A-Z][^.]*[a-z][^.]*$|::/;

/** Returns an argument's text, with a HOLE for each tag in it. */
const textOf = (argument: Argument | undefined) =>
  argument && withoutEntities(argument.value.map((node) => (typeof node === "string" ? node : HOLE)).join(""));

const isLiteral = (text: string | undefined): text is string => Boolean(text && !text.includes(HOLE));

export class Scan {
  readonly problems: Problem[] = [];
  /** These tags have no arguments, so each is a problem only if no template sets a variable of its name. */
  readonly doubts: Problem[] = [];
  readonly variables = new Set<string>();
  readonly includes: Include[] = [];
  readonly writes = new Set<Write>();
  private depth = 0;

  constructor(
    readonly path: string,
    text: string,
    syntax: Syntax,
    private readonly known: { paths: ReadonlySet<string>; objects: ReadonlySet<string> },
  ) {
    this.template(text.replace(/^\uFEFF/, ""), syntax, startOf(path));
  }

  private template(text: string, syntax: Syntax, origin: SourceLocation): void {
    let parsed: ParsedTemplate;
    try {
      parsed = parseTemplate(text, syntax, origin, { render_depth: MAX_DEPTH });
    } catch (error) {
      if (!(error instanceof PlinthError)) throw error;
      const [line, column] = [Number(error.metadata.line), Number(error.metadata.column)];
      const message = error.message.slice(this.path.length).replace(/^.*?: /, "");
      this.problems.push({ path: this.path, line, column, kind: "syntax", name: "", message });
      return;
    }
    const locate: Locate = (offset) => parsed.lines.locationOf(offset, origin);
    if (parsed.syntax === "cam") this.camNodes(parsed.nodes, locate);
    else this.nodes(parsed.nodes, locate);
  }

  private camNodes(nodes: CamNode[], locate: Locate): void {
    for (const node of nodes) {
      if (typeof node === "string" || node.kind === "variable") continue;
      if (node.kind === "include")
        this.include(posix.resolve(posix.dirname(this.path), node.path), locate(node.offset), "run");
      else this.camNodes(node.body, locate);
    }
  }

  private nodes(nodes: Node[], locate: Locate): void {
    for (const node of nodes) {
      if (typeof node === "string" || node.kind !== "call") continue;
      const args: Arguments = new Map(node.args.map((argument) => [argument.name, argument]));
      for (const argument of node.args) {
        this.nodes(argument.value, locate);
        const name = argument.name.slice(argument.name.lastIndexOf(".") + 1);
        // SetArg and the rules of `pass` give variables their names.
        const isNaming = name === "pass" || (name === "name" && node.name === "SetArg");
        for (const variable of [name, ...((isNaming && textOf(argument)?.match(/\w+/g)) || [])])
          this.variables.add(variable);
      }
      const at = locate(node.offset);
      if (this.call(node.name, args, at, locate)) continue;
      if (args.size) this.problems.push(unknownObject(node.name, at));
      else if (LIKE_AN_OBJECT.test(node.name)) this.doubts.push(unknownObject(node.name, at));
    }
  }

  /** Returns false if there is no such object. */
  private call(name: string, args: Arguments, at: SourceLocation, locate: Locate): boolean {
    const { paths, objects } = this.known;
    const bareName = name.replace(/^(XAO::DO::)?Web::/, "");
    const builtIn = OBJECTS.get(bareName);
    const own = `/objects/${name}`;
    const isTemplate = paths.has(own) && !(builtIn && own === this.path);
    if (isTemplate) this.include(own, at, "run");
    if (builtIn && !isTemplate && !objects.has(bareName)) {
      this.builtIn(bareName, builtIn.usage ?? {}, args, at, locate);
      return true;
    }
    for (const [key, argument] of args) if (/(^|\.)path$/.test(key)) this.include(textOf(argument), at, "possible");
    return isTemplate || objects.has(bareName);
  }

  private builtIn(name: string, usage: Usage, args: Arguments, at: SourceLocation, locate: Locate): void {
    this.mode(name, usage, args.get("mode"), locate);
    const implied = usage.implies?.((key) => textOf(args.get(key)));
    this.include(implied, at, "run");
    const unparsed = name === "Page" && isTrue(textOf(args.get("unparsed")));
    const branches = new Map<string, Arguments>();
    for (const [key, argument] of args) {
      const branch = usage.branch?.exec(key)?.[0];
      if (branch) branches.set(branch, (branches.get(branch) ?? new Map()).set(key.slice(branch.length), argument));
      const [, prefix = "", kind] = /^(.*\.)?(path|template)$/.exec(key) ?? [];
      if (branch || !kind || usage.prefixes?.includes(prefix) === false) continue;
      const text = textOf(argument);
      if (kind === "path") {
        if (!args.has(`${prefix}template`)) this.include(text, locate(argument.offset), unparsed ? "unparsed" : "run");
      } else if (!unparsed && isLiteral(text) && this.depth < MAX_DEPTH) {
        this.depth++;
        this.template(text, "xao", locate(argument.offset));
        this.depth--;
      }
    }
    for (const branch of branches.values()) {
      const argument = branch.get("objname");
      const objname = textOf(argument) || "Page";
      const where = argument ? locate(argument.offset) : at;
      branch.delete("objname");
      if (isLiteral(objname) && !this.call(objname, branch, where, locate))
        this.problems.push(unknownObject(objname, where));
    }
  }

  private mode(name: string, { modes, spell, writes }: Usage, argument: Argument | undefined, locate: Locate): void {
    if (typeof writes === "string") this.writes.add(writes);
    const input = textOf(argument);
    if (!modes || !argument || !input) return;
    const mode = spell?.(input) ?? input;
    // A computed mode may be any of them.
    for (const [writing, write] of Object.entries(typeof writes === "object" ? writes : {}))
      if (writing === mode || !isLiteral(input)) this.writes.add(write);
    if (!isLiteral(input) || Object.hasOwn(modes, mode)) return;
    const message = `${name} has no mode ${quote(input)}; its modes are ${Object.keys(modes).join(", ")}`;
    this.problems.push({ ...locate(argument.offset), kind: "unknown-mode", name: input, message });
  }

  private include(path: string | undefined, at: SourceLocation, use: Include["use"]): void {
    if (path) this.includes.push({ path: `/${path}`.replace(/\/+/g, "/").normalize("NFC"), at, use });
  }
}

const unknownObject = (name: string, at: SourceLocation): Problem => ({
  ...at,
  kind: "unknown-object",
  name,
  message: `there is no object ${quote(name)}`,
});
