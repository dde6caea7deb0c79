// Decodes the HTML entities of a text that becomes an argument, as XAO does.
import { derived, type Pause, type Piece, plain, SLICE, type Text } from "./text.js";

const character = (code: number) =>
  code > 0 && code <= 0x10ffff ? String.fromCodePoint(code).toWellFormed() : "\ufffd";

/** The decodings run in XAO's order. An entity has an "&" only at its start, so a text can be cut before any "&". */
const DECODINGS: ((text: string) => string)[] = [
  (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"'),
  (text) => text.replace(/&#(\d+);/g, (_, code) => character(Number(code))),
  (text) => text.replaceAll("&amp;", "&"),
];

export const withoutEntities = (input: string): string => DECODINGS.reduce((text, decode) => decode(text), input);

async function decodeEntities(input: string, pause: Pause): Promise<string> {
  if (input.length <= SLICE) return withoutEntities(input);
  let text = input;
  for (const decode of DECODINGS) {
    let decoded = "";
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = text.indexOf("&", start + SLICE);
      if (end < 0) end = text.length;
      decoded += decode(text.slice(start, end));
      await pause();
    }
    text = decoded;
  }
  return text;
}

/** An argument's entities are decoded, which undoes an HTML flag. Guarded text stays as it was typed. */
export async function asArgument(text: Text, pause: Pause): Promise<Text> {
  const pieces: Piece[] = [];
  let hasEntities = false;
  for (const piece of text) {
    if (piece.guard) pieces.push(piece.html ? { ...piece, html: undefined } : piece);
    else if (!piece.text.includes("&")) pieces.push(piece);
    else {
      hasEntities = true;
      pieces.push({ ...piece, text: await decodeEntities(piece.text, pause) });
      await pause();
    }
  }
  if (!hasEntities || pieces.length < 2 || pieces.some((piece) => piece.guard)) return pieces;
  // An entity may lie across pieces, as in "&#<$CODE$>;".
  const joined = await decodeEntities(plain(text), pause);
  return joined === plain(pieces) ? pieces : derived(joined, text);
}
