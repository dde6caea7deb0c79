// XAO::Web's grammar.
import { HOLE, SyntaxFault } from "./source.js";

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
  /** Where its value starts. */
  offset: number;
  value: Node[];
}

const SPACE = /[ \t\n\r\f]*/y;
const TAG_NAME = /[\w.:]*/y;
const NAME = /[\w.]*/y;
const FLAG = /\w*/y;
const MOST_ARGUMENTS = 2000;

export function parseXao(text: string, mostDepth: number): Node[] {
  const holes = new Map<number, number>();
  for (let at = text.indexOf(HOLE); at >= 0; at = text.indexOf(HOLE, at + 1)) holes.set(at, holes.size);
  return new Parser(text, 0, holes, mostDepth).nodes();
}

/** For a mark of one or two characters. */
const isAt = (text: string, at: number, mark: string) =>
  text.charCodeAt(at) === mark.charCodeAt(0) && (mark.length === 1 || text.charCodeAt(at + 1) === mark.charCodeAt(1));

/** Reads a whole template, or one argument's value, which starts at `base` in the whole. */
class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly base: number,
    private readonly holes: Map<number, number>,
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
      if (at > start) nodes.push({ kind: "hole", index: this.holes.get(this.base + at - 1) as number });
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
      if (args.length === MOST_ARGUMENTS)
        throw new SyntaxFault(this.base + start, `a tag can have at most ${MOST_ARGUMENTS} arguments`);
      args.push(
        this.take("=")
          ? { name: argument, ...this.value() }
          : { name: argument, offset: this.base + this.at, value: ["on"] },
      );
    }
    return { kind, name, flag, offset: this.base + start, args };
  }

  private value(): Omit<Argument, "name"> {
    this.read(SPACE);
    const opening = this.at;
    const quote = ["{'", "{", '"', "'"].find((candidate) => this.take(candidate)) ?? "";
    const start = this.at;
    let end: number;
    if (quote === "{'") end = this.matching(quote, "'}", opening);
    else if (quote === "{") end = this.matching(quote, "}", opening);
    else end = quote ? this.find(quote, opening, "the value") : this.bareEnd();
    this.at = end + quote.length;

    const offset = this.base + start;
    if (quote.endsWith("'")) {
      const value: Node[] = [];
      this.addText(value, start, end);
      return { offset, value };
    }
    if (this.depthLeft === 0)
      throw new SyntaxFault(offset, "the arguments are nested deeper than the limit render_depth");
    return { offset, value: new Parser(this.text.slice(start, end), offset, this.holes, this.depthLeft - 1).nodes() };
  }

  /** A value is read again at each depth, so this and `bareEnd` use no regular expression, which is ten times slower. */
  private matching(opener: string, closer: string, opening: number): number {
    const { text } = this;
    for (let at = this.at, open = 1; at < text.length; at++) {
      const step = isAt(text, at, opener) ? 1 : isAt(text, at, closer) ? -1 : 0;
      open += step;
      if (open === 0) return at;
      if (step) at += opener.length - 1;
    }
    throw new SyntaxFault(this.base + opening, "the value is never closed");
  }

  /** White space or "%>" ends it, but not within a tag of its own. */
  private bareEnd(): number {
    const { text } = this;
    for (let at = this.at, open = 0; at < text.length; at++) {
      const step = isAt(text, at, "<%") ? 1 : isAt(text, at, "%>") ? -1 : 0;
      if (open === 0 && (step < 0 || " \t\n\r\f".includes(text.charAt(at)))) return at;
      open += step;
      if (step) at++;
    }
    return text.length;
  }

  private find(mark: string, opening: number, what: string): number {
    const found = this.text.indexOf(mark, this.at);
    if (found < 0) throw new SyntaxFault(this.base + opening, `${what} is never closed`);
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

  private unexpected(tagStart: number, wanted: string): SyntaxFault {
    const found = this.text.charAt(this.at);
    if (!found) return new SyntaxFault(this.base + tagStart, "the tag is never closed");
    const what = found === HOLE ? "text from outside the templates" : JSON.stringify(found.toWellFormed());
    return new SyntaxFault(this.base + this.at, `${wanted} should be here, not ${what}`);
  }
}
