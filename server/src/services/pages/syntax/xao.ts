// Parses XAO::Web's template syntax.
import { Brackets, isAt } from "./brackets.js";
import { HOLE, ParseError } from "./template-source.js";

export type Node = string | { kind: "hole"; index: number } | Tag;

export interface Tag {
  kind: "variable" | "call";
  name: string;
  flag: string;
  offset: number;
  args: Argument[];
}

export interface Argument {
  name: string;
  /** The argument's value starts at this offset. */
  offset: number;
  value: Node[];
}

const SPACE = /[ \t\n\r\f]*/y;
const TAG_NAME = /[\w.:]*/y;
const NAME = /[\w.]*/y;
const FLAG = /\w*/y;
const MAX_ARGUMENTS = 2000;

export function parseXao(text: string, maxDepth: number): Node[] {
  const holes = new Map<number, number>();
  for (let at = text.indexOf(HOLE); at >= 0; at = text.indexOf(HOLE, at + 1)) holes.set(at, holes.size);
  return new Parser(text, 0, { holes, brackets: new Brackets(text) }, maxDepth).nodes();
}

/** The parsers of a template and of its arguments share this index, whose offsets are in the whole template. */
interface TemplateIndex {
  /** This maps each hole's offset to its number. */
  holes: Map<number, number>;
  brackets: Brackets;
}

/** Reads a whole template, or one argument's value, which starts at `base` in the whole. */
class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly base: number,
    private readonly index: TemplateIndex,
    private readonly depthLeft: number,
  ) {}

  nodes(): Node[] {
    const { text } = this;
    const nodes: Node[] = [];
    const opening = /<%|<\$|<!--(?![/[><])/g;
    for (let match = opening.exec(text); match; match = opening.exec(text)) {
      this.addText(nodes, this.at, match.index);
      this.at = opening.lastIndex;
      if (match[0] === "<!--") this.at = this.find("-->", match.index, "the comment") + 3;
      else if (this.take(`${match[0].charAt(1)}>`)) nodes.push(match[0]);
      else {
        const tag = this.tag(match.index);
        if (tag.kind === "call" && tag.name === "End") return nodes;
        nodes.push(tag);
      }
      opening.lastIndex = this.at;
    }
    this.addText(nodes, this.at, text.length);
    return nodes;
  }

  private addText(nodes: Node[], start: number, end: number): void {
    let at = start;
    for (const part of this.text.slice(start, end).split(HOLE)) {
      if (at > start) nodes.push({ kind: "hole", index: this.index.holes.get(this.base + at - 1) as number });
      if (part) nodes.push(part);
      at += part.length + 1;
    }
  }

  private tag(start: number): Tag {
    const kind = this.text.charAt(start + 1) === "$" ? "variable" : "call";
    const closing = kind === "call" ? "%>" : "$>";
    this.read(SPACE);
    const name = this.read(TAG_NAME);
    if (!name) throw this.unexpected(start, "a name");
    this.read(SPACE);
    const flag = this.take("/") ? this.read(FLAG) : "";
    const args: Argument[] = [];
    for (this.read(SPACE); !this.take(closing); this.read(SPACE)) {
      const argument = kind === "call" ? this.read(NAME) : "";
      if (!argument) throw this.unexpected(start, kind === "call" ? 'an argument or "%>"' : '"$>"');
      if (args.length === MAX_ARGUMENTS)
        throw new ParseError(this.base + start, `a tag can have at most ${MAX_ARGUMENTS} arguments`);
      args.push(
        this.take("=")
          ? { name: argument, ...this.value() }
          : { name: argument, offset: this.base + this.at, value: ["on"] },
      );
    }
    // Of two arguments with one name only the last is kept, so the tags in the other never run.
    const kept = args.length > 1 ? [...new Map(args.map((argument) => [argument.name, argument])).values()] : args;
    return { kind, name, flag, offset: this.base + start, args: kept };
  }

  private value(): Omit<Argument, "name"> {
    this.read(SPACE);
    const opening = this.at;
    const quote = ["{'", "{", '"', "'"].find((candidate) => this.take(candidate)) ?? "";
    const start = this.at;
    let end: number;
    if (quote.startsWith("{")) end = this.closing(start, quote, quote === "{" ? "}" : "'}");
    else end = quote ? this.find(quote, opening, "the value") : this.bareEnd();
    if (end < 0) throw new ParseError(this.base + opening, "the value is never closed");
    this.at = end + quote.length;

    const offset = this.base + start;
    if (quote.endsWith("'")) {
      const value: Node[] = [];
      this.addText(value, start, end);
      return { offset, value };
    }
    if (this.depthLeft === 0)
      throw new ParseError(offset, "the arguments are nested deeper than the limit render_depth");
    return { offset, value: new Parser(this.text.slice(start, end), offset, this.index, this.depthLeft - 1).nodes() };
  }

  /** Returns -1 if the opener before `start` is not closed within this text. */
  private closing(start: number, opener: string, closer: string): number {
    const { base, text } = this;
    const end = this.index.brackets.closing(base + start, base + text.length, opener, closer);
    return end < 0 ? end : end - base;
  }

  /** Finds the end of an unquoted value: white space or "%>", unless that is inside a nested tag. */
  private bareEnd(): number {
    const { text } = this;
    for (let at = this.at; at < text.length; at++) {
      if (isAt(text, at, "%>") || " \t\n\r\f".includes(text.charAt(at))) return at;
      if (!isAt(text, at, "<%")) continue;
      at = this.closing(at + 2, "<%", "%>") + 1;
      if (!at) break;
    }
    return text.length;
  }

  private find(mark: string, opening: number, what: string): number {
    const found = this.text.indexOf(mark, this.at);
    if (found < 0) throw new ParseError(this.base + opening, `${what} is never closed`);
    return found;
  }

  private take(mark: string): boolean {
    const isThere = this.text.startsWith(mark, this.at);
    if (isThere) this.at += mark.length;
    return isThere;
  }

  private read(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  private unexpected(tagStart: number, wanted: string): ParseError {
    const found = this.text.charAt(this.at);
    if (!found) return new ParseError(this.base + tagStart, "the tag is never closed");
    const what = found === HOLE ? "text from outside the templates" : JSON.stringify(found.toWellFormed());
    return new ParseError(this.base + this.at, `${wanted} should be here, not ${what}`);
  }
}
