import { type DecodeOptions, EncodingError, textDecoder } from "../../lib/text/decode.js";
import { FileFault } from "./fault.js";
import type { Source } from "./source.js";

/** A file's text, from the start with each call. */
export type Text = () => AsyncIterable<string>;

const ADVICE =
  "Name the file's encoding, as in --encoding windows-1252 (Western Europe; or windows-1250, windows-1251, windows-1254, macintosh, shift_jis, gbk…), or save it as UTF-8";

/** Reads the whole file once, as its only accent may be in the last row. */
export async function openText(source: Source, encoding: string | undefined): Promise<Text> {
  let isFirst = true;
  try {
    for await (const chunk of decode(source, encoding)) {
      // UTF-16 can be valid UTF-8 too, with a zero byte beside each delimiter and line end.
      if (isFirst && /^[^\n]*\n?\0/.test(chunk))
        throw new FileFault("it is not text, or is UTF-16 with no byte-order mark. For that, pass --encoding utf-16le");
      isFirst = false;
    }
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new FileFault(`line ${await firstInvalidLine(source, encoding)} is ${error.message}. ${ADVICE}`);
  }
  return () => decode(source, encoding);
}

async function* decode(source: Source, encoding: string | undefined, options?: DecodeOptions): AsyncIterable<string> {
  let decoder: ReturnType<typeof textDecoder> | undefined;
  for await (const chunk of source.bytes()) {
    decoder ??= textDecoder(chunk, encoding, options);
    yield decoder(chunk, { stream: true });
  }
  yield decoder?.() ?? "";
}

async function firstInvalidLine(source: Source, encoding: string | undefined): Promise<number> {
  let line = 1;
  let previous = "";
  for await (const chunk of decode(source, encoding, { lenient: true }))
    for (const character of chunk) {
      if (character === "\ufffd") return line;
      if (character === "\r" || (character === "\n" && previous !== "\r")) line++;
      previous = character;
    }
  return line;
}
