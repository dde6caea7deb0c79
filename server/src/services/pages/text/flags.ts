// Implements the escaping flags, such as the "/h" of `<$NAME/h$>`.
import { type Piece, type Text, trusted } from "./text.js";

const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const entity = (character: string): string => NAMED[character] ?? `&#${character.codePointAt(0)};`;
export const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
const percent = (text: string) => Buffer.from(text).toString("hex").replace(/../g, "%$&");

export const ESCAPES = {
  h: (text: string) => text.replace(/[&<>]/g, entity),
  f: (text: string) => text.replace(/[&<>"]|[^ -\uffff]/g, entity),
  q: (text: string) => text.replace(/(?:[&?<>;"=%#+]|[^!-\x7f]){1,1024}/gu, percent),
  j: (text: string) => text.replace(/[\\"]/g, "\\$&").replace(/['<>]|[^ -\uffff]/g, unicodeEscape),
};

/** For guarded text, these also escape the characters that XAO's flags leave, though each can end a script's string. */
const STRICTER = {
  q: (text: string) => ESCAPES.q(text).replace(/['`$\\]/g, percent),
  j: (text: string) => ESCAPES.j(text).replace(/[`$\u2028\u2029]/g, unicodeEscape),
};

/** Only the first letter of a flag counts, and an unknown one changes nothing. */
export function applyFlag(text: Text, flag: string): Text {
  if (flag === "raw") return text.map((piece) => (piece.outside ? { ...piece, encoded: "raw" } : piece));
  const letter = flag.charAt(0).toLowerCase().replace("u", "q");
  if (letter === "s") return text.some((piece) => piece.text) ? applyFlag(text, "h") : trusted("&nbsp;");
  if (letter !== "h" && letter !== "f" && letter !== "q" && letter !== "j") return text;
  return text.map((piece): Piece => {
    if (!piece.guard) return { ...piece, text: ESCAPES[letter](piece.text) };
    if (letter === "h" || letter === "f") return { ...piece, html: letter };
    return { ...piece, text: STRICTER[letter](piece.text), encoded: letter === "q" ? "query" : "script" };
  });
}
