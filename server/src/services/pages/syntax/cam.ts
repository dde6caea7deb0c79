// Parses CAM::Template's syntax.
import { ParseError } from "./template-source.js";

export type CamNode =
  | string
  | { kind: "variable"; name: string; offset: number }
  | { kind: "include"; path: string; offset: number }
  | Section;

export interface Section {
  kind: "if" | "unless" | "loop";
  name: string;
  offset: number;
  body: CamNode[];
}

export interface CamTemplate {
  nodes: CamNode[];
  defaults: Map<string, string>;
}

const NAME = String.raw`[\w-]{1,200}`;
const MARKS = new RegExp(
  [
    String.raw`<!--\s{0,80}::(?<hidden>${NAME})::\s{0,80}-->`,
    `::(?<defaulted>${NAME})==(?<fallback>.{0,80}?)::`,
    `::(?<variable>${NAME})::`,
    `;;(?<late>${NAME});;`,
    String.raw`\?\?(?<not>!?)(?<condition>${NAME})\?\?`,
    String.raw`<cam_loop\s{1,80}name="?(?<loop>${NAME})"?\s{0,80}>`,
    "(?<loopEnd></cam_loop>)",
    String.raw`<!--\s{0,80}#include\s{1,80}template="(?<include>[^"]{1,1000})"\s{0,80}-->`,
  ].join("|"),
  "gi",
);

type Token = string | RegExpExecArray;

export function parseCam(text: string, maxDepth: number): CamTemplate {
  const tokens: Token[] = [];
  let at = 0;
  for (const match of text.matchAll(MARKS)) {
    tokens.push(text.slice(at, match.index), match);
    at = match.index + match[0].length;
  }
  tokens.push(text.slice(at));
  const closers = pairUp(tokens);
  const defaults = new Map<string, string>();

  function nodesOf(start: number, end: number, depth: number): CamNode[] {
    const nodes: CamNode[] = [];
    for (let index = start; index < end; index++) {
      const token = tokens[index] as Token;
      if (typeof token === "string") {
        if (token) nodes.push(token);
        continue;
      }
      const { hidden, variable, late, defaulted, fallback = "", not, condition, loop, include } = token.groups ?? {};
      const offset = token.index;
      const name = hidden ?? variable ?? late;
      const closer = closers.get(index) ?? end;
      if (name) nodes.push({ kind: "variable", name, offset });
      else if (defaulted) defaults.set(defaulted, fallback);
      else if (include) nodes.push({ kind: "include", path: include, offset });
      else if (closer < end) {
        if (depth === maxDepth)
          throw new ParseError(offset, "the sections are nested deeper than the limit render_depth");
        const kind = loop ? "loop" : not ? "unless" : "if";
        nodes.push({ kind, name: (loop ?? condition) as string, offset, body: nodesOf(index + 1, closer, depth + 1) });
        index = closer;
      } else nodes.push(token[0]);
    }
    return nodes;
  }
  return { nodes: nodesOf(0, tokens.length, 0), defaults };
}

/** Maps each token that could open a section to its closer: the next identical condition, or the loop's end tag. */
function pairUp(tokens: Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const lastTwins = new Map<string, number>();
  const openLoops: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (typeof token === "string") continue;
    const { condition, loop, loopEnd } = token.groups ?? {};
    const opener = condition ? lastTwins.get(token[0]) : loopEnd ? openLoops.pop() : undefined;
    if (opener !== undefined) closers.set(opener, index);
    if (condition) lastTwins.set(token[0], index);
    if (loop) openLoops.push(index);
  }
  return closers;
}
