import { concatBytes } from "../bytes.js";
import type { BlankImage, ImageSource } from "../gen/plinth/v1/image_files.js";
import { checkOptions } from "../options.js";
import { type InputPath, type LocalFiles, requireFiles } from "./local-files.js";

/**
 * A file's bytes, whole or as a stream; a Blob or a form's File; a local file; a URL for the server to fetch; a stored
 * image; or a blank one. A bare string is refused, because a visitor can send one in place of a form's file.
 */
export type ImageInput =
  | Uint8Array
  | AsyncIterable<Uint8Array>
  | Blob
  | URL
  | { path: string }
  | { imageId: string }
  | { blank: Partial<BlankImage> };

const EXPECTED_INPUT =
  "an image must be bytes, a stream, a Blob, a URL object, { path }, { imageId } or { blank }; a bare string is none of these";

/** A file larger than this is streamed. */
const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
const CHUNK_BYTES = 2 ** 20;

/** An opened input is a source that fits one message, or a source without a `kind` together with its file's chunks. */
export interface OpenedInput {
  source: ImageSource;
  chunks?: Chunks;
}

interface Chunks extends AsyncIterable<Uint8Array> {
  /** Closes the file, even if no chunk was asked for. */
  close?(): void;
}

export type SourceOptions = Partial<Omit<ImageSource, "kind">>;

/** Returns a function that opens the input. A stream is read only once, so only a small one can be opened again. */
export function opener(input: ImageInput, files?: LocalFiles): (options: SourceOptions) => Promise<OpenedInput> {
  if (typeof input !== "object" || input === null) throw new TypeError(EXPECTED_INPUT);
  const named = kindOf(input);
  if (named) return async (options) => ({ source: sourceOf(options, named) });
  if (isLocalFile(input)) checkOptions(input, ["path"]);
  const isStream = Symbol.asyncIterator in input;
  let streamStart: Promise<Uint8Array | Chunks> | undefined;
  let isConsumed = false;
  return async (options) => {
    if (isStream) streamStart ??= readStart(input);
    const file = await (streamStart ?? readStart(bytesOf(input, files)));
    if (file instanceof Uint8Array) return { source: sourceOf(options, { $case: "data", value: file }) };
    if (isStream && isConsumed)
      throw new TypeError("a large stream can be used only once; store the image, or give its path");
    isConsumed = true;
    return { source: sourceOf(options, undefined), chunks: file };
  };
}

/** Turns an input into a stream, for when it has proved too large for one message. */
export function asStream({ source, chunks }: OpenedInput): OpenedInput {
  if (source.kind?.$case !== "data") return { source, chunks };
  return { source: { ...source, kind: undefined }, chunks: inChunks([source.kind.value]) };
}

/** Returns the local file that the input reads, if that is known. A file's stream has a `path` too. */
export const localPathOf = (input: ImageInput): InputPath => (input as { path?: InputPath }).path;

const isLocalFile = (input: ImageInput): input is { path: string } =>
  "path" in input && !(Symbol.asyncIterator in input || input instanceof Blob);

/** The call fills in the defaults, and refuses an option that it does not know. */
const sourceOf = (options: SourceOptions, kind: ImageSource["kind"]) => ({ ...options, kind }) as ImageSource;

/** Returns the source of an input that needs no reading. */
function kindOf(input: ImageInput): ImageSource["kind"] {
  if (input instanceof Uint8Array && input.length <= MAX_MESSAGE_BYTES) return { $case: "data", value: input };
  if (input instanceof URL) return { $case: "url", value: String(input) };
  // An object without a photo has no id. The server refuses the empty one, which in `srcsets` fails that entry alone.
  if ("imageId" in input) return { $case: "imageId", value: input.imageId ?? "" };
  return "blank" in input ? { $case: "blank", value: input.blank as BlankImage } : undefined;
}

function bytesOf(input: ImageInput, files?: LocalFiles): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (isLocalFile(input))
    return requireFiles(files, "{ path }", "pass the image's bytes, a Blob or a URL").read(input.path, CHUNK_BYTES);
  if (input instanceof Uint8Array) return [input];
  if (input instanceof Blob) return input.stream();
  throw new TypeError(EXPECTED_INPUT);
}

/** Returns the whole file if it is small, or else all its chunks, of which the first have been read. */
async function readStart(file: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Uint8Array | Chunks> {
  const rest = inChunks(file);
  const start: Uint8Array[] = [];
  for (let bytes = 0; bytes <= MAX_MESSAGE_BYTES; ) {
    const { done, value } = await rest.next();
    if (done) return concatBytes(start);
    start.push(value);
    bytes += value.length;
  }
  return {
    async *[Symbol.asyncIterator]() {
      yield* start.splice(0);
      yield* rest;
    },
    // This is not awaited, as `return` waits for a pending read.
    close: () => void rest.return(undefined).catch(() => {}),
  };
}

async function* inChunks(file: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const piece of file) {
    if (!(piece instanceof Uint8Array)) throw new TypeError("an image's stream must give bytes, not text");
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) yield piece.subarray(at, at + CHUNK_BYTES);
  }
}
