// The writers for all MIME types share these types and escaping rules.
import { invalidTemplate } from "../errors.js";
import { ESCAPES, unicodeEscape } from "./flags.js";
import type { ScriptState } from "./script-state.js";
import type { Piece, SourceLocation } from "./text.js";

/** A writer receives a page's pieces in order, and escapes the guarded ones. */
export interface Writer {
  addMarkup(text: string): void;
  addGuarded(piece: Piece): void;
  /** Writes what the writer has buffered. */
  flush?(): void;
}

/** This holds the text that has been written so far. */
export interface Output {
  text: string;
}

export const withHtmlFlag = (piece: Piece): string => (piece.html ? ESCAPES[piece.html](piece.text) : piece.text);

export function unsafeText(piece: Piece, where: string, advice: string) {
  return invalidTemplate(
    piece.guard as SourceLocation,
    `text from outside the templates cannot stand ${where}; ${advice}`,
  );
}

export function inScript(piece: Piece, script: ScriptState): string {
  if (piece.encoded !== "script" && piece.encoded !== "query")
    throw unsafeText(piece, "in a script without a flag", "use /j, within quotes");
  // If the text is not inside a string after all, it can call or assign nothing without these characters.
  if (script.isInString) return script.isUnsure ? piece.text.replace(/[()=;/[\]{}]/g, unicodeEscape) : piece.text;
  if (/^(-?\d+(\.\d+)?|true|false|null)$/.test(piece.text)) return piece.text;
  throw unsafeText(piece, "in a script outside a string, unless it is a number", "put quotes around it");
}

/** A colour, a length or a name passes; anything else is written as CSS escapes. */
export function inStyle(piece: Piece): string {
  return piece.text.replace(/[^\w #%.,/-]/gu, (character) => `\\${character.codePointAt(0)?.toString(16)} `);
}
