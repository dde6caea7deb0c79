// Turns bytes into text. A byte-order mark decides the encoding, or else the declared one, or else it is UTF-8.
// Nothing is guessed, as short texts in different legacy encodings cannot be told apart.
// Node's own TextDecoder is not used, because it reads Windows-1252 as Latin-1.
import { getBOMEncoding, normalizeEncoding, TextDecoder } from "@exodus/bytes/encoding.js";

/** The bytes are not text in the encoding. The message continues a sentence: "The file is …". */
export class EncodingError extends Error {
  constructor(encoding: string) {
    super(`not valid ${encoding.toUpperCase()}`);
  }
}

/** Returns the standard name for a label such as "latin1", or undefined for a label that browsers do not know. */
export function encodingNamed(label = ""): string | undefined {
  const encoding = normalizeEncoding(label);
  return encoding && encoding !== "replacement" ? encoding : undefined;
}

export interface DecodeOptions {
  /** Invalid bytes become U+FFFD. By default they throw an EncodingError. */
  lenient?: boolean;
}

/** Returns a decoder for the text whose first bytes are `start`. Pass `stream` with every chunk but the last. */
export function textDecoder(start: Uint8Array, declared = "utf-8", { lenient }: DecodeOptions = {}) {
  const decoder = new TextDecoder(getBOMEncoding(start) ?? declared, { fatal: !lenient });
  return (chunk?: Uint8Array, options?: { stream: boolean }): string => {
    try {
      return decoder.decode(chunk, options);
    } catch (error) {
      throw error instanceof TypeError ? new EncodingError(decoder.encoding) : error;
    }
  };
}

/** Decodes a whole text, and drops its byte-order mark. */
export const decodeText = (bytes: Uint8Array, declared?: string, options?: DecodeOptions): string =>
  textDecoder(bytes, declared, options)(bytes);
