import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import type { Dispatcher } from "undici";
import { quote } from "../../api/errors.js";
import type { Scratch, ScratchFile } from "../files/scratch.js";
import { FetchFailure, networkFailure } from "./failure.js";
import { elements, first } from "./response-headers.js";

export const ACCEPT_ENCODING = "gzip, deflate, br";

const chunkSize = 64 * 1024;

/** Each decoder is chosen with the body's first byte. */
const DECODERS: Record<string, (start: number) => Transform> = {
  gzip: () => createGunzip({ chunkSize }),
  "x-gzip": () => createGunzip({ chunkSize }),
  // Some servers leave out zlib's wrapper.
  deflate: (start) => ((start & 0x0f) === 8 ? createInflate : createInflateRaw)({ chunkSize }),
  br: () => createBrotliDecompress({ chunkSize }),
};

/** Writes the decompressed body to a file. `checkSize` throws for too many bytes. */
export async function saveBody(
  response: Dispatcher.ResponseData,
  scratch: Scratch,
  checkSize: (bytes: number) => void,
  signal: AbortSignal,
): Promise<ScratchFile> {
  const decoder = decoderOf(response);
  if (!decoder) checkSize(declaredLength(response));
  const file = await scratch.create();
  try {
    for await (const chunk of decoder ? decoded(received(response), decoder) : received(response)) {
      signal.throwIfAborted();
      checkSize(file.size + chunk.length);
      await file.append(chunk);
    }
    return file;
  } catch (error) {
    await file.remove();
    throw error;
  }
}

/** Reads a small, uncompressed body into memory. */
export async function readBody(response: Dispatcher.ResponseData, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of received(response)) {
    size += chunk.length;
    if (size > maxBytes) throw new FetchFailure(`the answer has more than ${maxBytes} bytes`, false);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

const declaredLength = ({ headers }: Dispatcher.ResponseData) => Number(first(headers["content-length"]) ?? 0);

function decoderOf({ headers }: Dispatcher.ResponseData) {
  // Like browsers, this ignores values that are no compression at all, such as "UTF-8" or "binary".
  const codings = elements(headers["content-encoding"]).filter(
    (name) => Object.hasOwn(DECODERS, name) || name === "zstd" || name === "compress",
  );
  if (!codings.length) return undefined;
  const decoder = DECODERS[codings.join()];
  if (!decoder) throw new FetchFailure(`its Content-Encoding ${quote(codings.join(", "))} is not read`, false);
  return decoder;
}

async function* received(response: Dispatcher.ResponseData): AsyncGenerator<Buffer> {
  let length = 0;
  try {
    for await (const chunk of response.body) {
      length += chunk.length;
      if (chunk.length) yield chunk;
    }
  } catch (error) {
    // Every error here means a cut connection, including the parser's error for a cut between chunks.
    throw new FetchFailure("the connection was cut before the body's end", true, { cause: error });
  }
  if (length < declaredLength(response)) throw new FetchFailure("the body is shorter than its Content-Length", true);
}

async function* decoded(chunks: AsyncGenerator<Buffer>, decoder: (start: number) => Transform): AsyncGenerator<Buffer> {
  const { done, value: start } = await chunks.next();
  if (done) return;
  const stream = decoder(start.readUInt8(0));
  stream.write(start);
  try {
    // An error of either side ends the iteration.
    yield* pipeline(chunks, stream, () => {});
  } catch (error) {
    throw networkFailure(error);
  }
}
