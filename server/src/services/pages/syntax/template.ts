import type { Limits } from "../../../api/limits.js";
import { invalidTemplate } from "../errors.js";
import type { Piece, SourceLocation } from "../text/text.js";
import { type CamTemplate, parseCam } from "./cam.js";
import { LineIndex, ParseError } from "./template-source.js";
import { type Node, parseXao } from "./xao.js";

export type Syntax = "xao" | "cam";

/** A parsed template depends on nothing but its text, so it can be cached. */
export type ParsedTemplate = { lines: LineIndex } & (
  | { syntax: "xao"; nodes: Node[] }
  | ({ syntax: "cam" } & CamTemplate)
);

/** A `Template` is parsed and ready to run. */
export interface Template {
  parsed: ParsedTemplate;
  /** The template's text starts at this location. */
  origin: SourceLocation;
  /** This is true under automatic escaping. A template in an argument inherits the setting of the one around it. */
  escapes: boolean;
  /** The template's holes stand for these pieces of guarded text. */
  holes: Piece[];
}

export const startOf = (path: string): SourceLocation => ({ path, line: 1, column: 1 });

export function parseTemplate(
  text: string,
  syntax: Syntax,
  origin: SourceLocation,
  limits: Pick<Limits, "render_depth">,
): ParsedTemplate {
  const lines = new LineIndex(text);
  try {
    const depth = limits.render_depth;
    return syntax === "xao"
      ? { lines, syntax, nodes: parseXao(text, depth) }
      : { lines, syntax, ...parseCam(text, depth) };
  } catch (error) {
    throw error instanceof ParseError ? invalidTemplate(lines.locationOf(error.offset, origin), error.message) : error;
  }
}

export const locationIn = ({ parsed, origin }: Template, offset: number): SourceLocation =>
  parsed.lines.locationOf(offset, origin);
