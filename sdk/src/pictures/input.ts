import { createReadStream } from "node:fs";
import { type BlankImage, ImageSource } from "../gen/plinth/v1/image_files.js";

/**
 * A file's bytes, whole or as a stream; a Blob or a form's File; the path of a local file; a URL for the server to
 * fetch; a stored picture; or a blank one. A string is a URL only if it starts as one, so make a visitor's a `URL`.
 */
export type PictureInput =
  Uint8Array | AsyncIterable<Uint8Array> | Blob | string | URL | { imageId: string } | { blank: Partial<BlankImage> };

/** More than this is streamed. */
const LARGEST_MESSAGE = 16 * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

/** A source that one message holds; or a source without a kind, and its file's chunks. */
export interface Opened {
  source: ImageSource;
  chunks?: Chunks;
}

interface Chunks extends AsyncIterable<Uint8Array> {
  /** Lets go of the file, even if no chunk was asked for. */
  close?(): void;
}

export type SourceOptions = Partial<Omit<ImageSource, "kind">>;

/** Gives a function that opens the input. A stream is read once: a small one is then kept, and a large one is spent. */
export function opener(input: PictureInput): (options: SourceOptions) => Promise<Opened> {
  const named = kindOf(input);
  if (named) return async (options) => ({ source: ImageSource.create({ ...options, kind: named }) });
  const isStream = typeof input === "object" && Symbol.asyncIterator in input;
  let kept: Promise<Buffer | Chunks> | undefined;
  let isSpent = false;
  return async (options) => {
    if (isStream) kept ??= readStart(input);
    const file = await (kept ?? readStart(bytesOf(input)));
    if (Buffer.isBuffer(file))
      return { source: ImageSource.create({ ...options, kind: { $case: "data", value: file } }) };
    if (isStream && isSpent)
      throw new TypeError("a large stream can be used only once; store the picture, or give its path");
    isSpent = true;
    return { source: ImageSource.create(options), chunks: file };
  };
}

/** The same picture as a stream, for when a message was too small after all. */
export function asStream({ source, chunks }: Opened): Opened {
  if (source.kind?.$case !== "data") return { source, chunks };
  return { source: { ...source, kind: undefined }, chunks: inChunks([source.kind.value]) };
}

function kindOf(input: PictureInput): ImageSource["kind"] {
  if (input instanceof URL || (typeof input === "string" && /^https?:\/\//i.test(input)))
    return { $case: "url", value: String(input) };
  if (typeof input !== "object" || input === null) return undefined;
  if ("imageId" in input) return { $case: "imageId", value: input.imageId };
  return "blank" in input ? { $case: "blank", value: input.blank as BlankImage } : undefined;
}

function bytesOf(input: PictureInput): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (typeof input === "string") return createReadStream(input, { highWaterMark: CHUNK_BYTES });
  if (input instanceof Uint8Array) return [input];
  if (input instanceof Blob) return input.stream();
  throw new TypeError("a picture must be bytes, a stream, a Blob, a path, a URL, { imageId } or { blank }");
}

/** The whole file if it is small; or else all its chunks, of which the first have been read. */
async function readStart(file: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Buffer | Chunks> {
  const rest = inChunks(file);
  const start: Uint8Array[] = [];
  for (let bytes = 0; bytes <= LARGEST_MESSAGE; ) {
    const { done, value } = await rest.next();
    if (done) return Buffer.concat(start);
    start.push(value);
    bytes += value.length;
  }
  return {
    async *[Symbol.asyncIterator]() {
      yield* start.splice(0);
      yield* rest;
    },
    // Not awaited, as it waits for a read that is under way.
    close: () => void rest.return(undefined).catch(() => {}),
  };
}

async function* inChunks(file: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const piece of file) {
    if (!(piece instanceof Uint8Array)) throw new TypeError("a picture's stream must give bytes, not text");
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) yield piece.subarray(at, at + CHUNK_BYTES);
  }
}
