import { type DecodeOptions, EncodingError, textDecoder } from "../../lib/text/decode.js";
import { FileError } from "./file-error.js";
import type { InputFile } from "./input-file.js";

/** Each call yields a file's text from the start. */
export type FileText = () => AsyncIterable<string>;

const ADVICE =
  "Name the file's encoding, as in --encoding windows-1252 (Western Europe; or windows-1250, windows-1251, windows-1254, macintosh, shift_jis, gbk…), or save it as UTF-8";

/** Validates the encoding of the whole file first, as its only accented letter may be in the last row. */
export async function openText(input: InputFile, encoding: string | undefined) {
  let start: string | undefined;
  try {
    for await (const chunk of decode(input, encoding)) {
      if (start !== undefined) continue;
      start = chunk;
      // UTF-16 can be valid UTF-8 too, with a zero byte beside each delimiter and line end.
      if (/^[^\n]*\n?\0/.test(start))
        throw new FileError("it is not text, or is UTF-16 with no byte-order mark. For that, pass --encoding utf-16le");
    }
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new FileError(`line ${await firstInvalidLine(input, encoding)} is ${error.message}. ${ADVICE}`);
  }
  // The first chunk is enough to tell the format and a stated delimiter.
  return { start: start ?? "", text: () => decode(input, encoding) };
}

async function* decode(input: InputFile, encoding: string | undefined, options?: DecodeOptions): AsyncIterable<string> {
  let decoder: ReturnType<typeof textDecoder> | undefined;
  for await (const chunk of input.bytes()) {
    decoder ??= textDecoder(chunk, encoding, options);
    yield decoder(chunk, { stream: true });
  }
  yield decoder?.() ?? "";
}

async function firstInvalidLine(input: InputFile, encoding: string | undefined): Promise<number> {
  let line = 1;
  let previous = "";
  for await (const chunk of decode(input, encoding, { lenient: true }))
    for (const character of chunk) {
      if (character === "\ufffd") return line;
      if (character === "\r" || (character === "\n" && previous !== "\r")) line++;
      previous = character;
    }
  return line;
}
