// What the writers of all types of page share.
import { templateFault } from "../faults.js";
import { ESCAPES, unicodeEscape } from "./flags.js";
import type { ScriptState } from "./script-state.js";
import type { Piece, Place } from "./text.js";

/** Is given a page's pieces in their order. */
export interface Writer {
  addMarkup(text: string): void;
  addGuarded(piece: Piece): void;
  finish(): string;
}

/** What has been written so far. */
export interface Output {
  text: string;
}

export const flagged = (piece: Piece): string => (piece.html ? ESCAPES[piece.html](piece.text) : piece.text);

export function refusal(piece: Piece, where: string, advice: string) {
  return templateFault(piece.guard as Place, `text from outside the templates cannot stand ${where}; ${advice}`);
}

export function inScript(piece: Piece, script: ScriptState): string {
  if (piece.encoded !== "script" && piece.encoded !== "query")
    throw refusal(piece, "in a script without a flag", "use /j, within quotes");
  // If this is no string after all, nothing can be called or assigned without these.
  if (script.isInString) return script.isUnsure ? piece.text.replace(/[()=;/[\]{}]/g, unicodeEscape) : piece.text;
  if (/^(-?\d+(\.\d+)?|true|false|null)$/.test(piece.text)) return piece.text;
  throw refusal(piece, "in a script outside a string, unless it is a number", "put quotes around it");
}

/** A colour, a length or a name passes; anything else is written as CSS escapes. */
export function inStyle(piece: Piece): string {
  return piece.text.replace(/[^\w #%.,/-]/gu, (character) => `\\${character.codePointAt(0)?.toString(16)} `);
}
