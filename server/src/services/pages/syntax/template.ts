import type { Limits } from "../../../api/limits.js";
import { templateFault } from "../faults.js";
import type { Piece, Place } from "../text/text.js";
import { type CamTemplate, parseCam } from "./cam.js";
import { Lines, SyntaxFault } from "./source.js";
import { type Node, parseXao } from "./xao.js";

export type Syntax = "xao" | "cam";

/** Depends on nothing but the text, so it can be kept. */
export type Parsed = { lines: Lines } & ({ syntax: "xao"; nodes: Node[] } | ({ syntax: "cam" } & CamTemplate));

/** A template that is ready to run. */
export interface Template {
  parsed: Parsed;
  /** Where its text starts. */
  origin: Place;
  /** Whether it guards outside text. One that is written in an argument does as the template around it. */
  escapes: boolean;
  /** The guarded text that its holes stand for. */
  holes: Piece[];
}

export const startOf = (path: string): Place => ({ path, line: 1, column: 1 });

export function parseTemplate(text: string, syntax: Syntax, origin: Place, limits: Limits): Parsed {
  const lines = new Lines(text);
  try {
    const depth = limits.render_depth;
    return syntax === "xao"
      ? { lines, syntax, nodes: parseXao(text, depth) }
      : { lines, syntax, ...parseCam(text, depth) };
  } catch (error) {
    throw error instanceof SyntaxFault ? templateFault(lines.placeOf(error.offset, origin), error.message) : error;
  }
}

export const placeIn = ({ parsed, origin }: Template, offset: number): Place => parsed.lines.placeOf(offset, origin);
