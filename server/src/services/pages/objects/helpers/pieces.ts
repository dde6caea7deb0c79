// These functions cut and escape text without losing the origin of its pieces.
import type { Call } from "../../run/call.js";
import { guarded, isMarkup, type Piece, plain, type Text } from "../../text/text.js";

/** Applies a flag as if the tag's own template had printed the text with it, so that it is escaped once. */
export const flagged = async (call: Call, text: Text, flag: string): Promise<Text> =>
  call.render.flagged(call.scope.escapes ? guarded(text, call.locationOf) : text, flag);

/** Returns a function that cuts ranges out of a text. Each range must come after the one before. */
export function cutter(text: Text): (start: number, end: number) => Text {
  let [index, offset] = [0, 0];
  return (start, end) => {
    const pieces: Piece[] = [];
    for (let piece = text[index]; piece && offset < end; piece = text[++index]) {
      const part = piece.text.slice(Math.max(start - offset, 0), end - offset);
      // Half of an escape is no longer safe where the whole was.
      const encoded = part === piece.text || isMarkup(piece) ? piece.encoded : undefined;
      if (part) pieces.push({ ...piece, text: part, encoded });
      if (offset + piece.text.length > end) break;
      offset += piece.text.length;
    }
    return pieces;
  };
}

export function trimmed(text: Text): Text {
  const joined = plain(text);
  if (joined.trim() === joined) return text;
  // Blank outside text must keep its marks, or it could empty a part of a path unnoticed.
  if (!joined.trim()) return text.map((piece) => ({ ...piece, text: "" }));
  return cutter(text)(joined.length - joined.trimStart().length, joined.trimEnd().length);
}
