// The streaming calls, for images larger than one message. The bytes pass through scratch files.
import { type ImageInfo, ImageSource } from "#gen/image_files.js";
import type { InspectStreamRequest, TransformStreamRequest, TransformStreamResponse } from "#gen/image_ops.js";
import type { Context } from "../../api/caller.js";
import { CHUNK_BYTES, openUpload } from "../../api/chunks.js";
import { invalidField, required } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { headerIsComplete } from "../../graphics/codecs/sniff.js";
import type { Scratch, ScratchFile } from "../../platform/files/scratch.js";
import type { SiteRunner } from "../../platform/workers/site-tasks.js";
import type { ImageTasks } from "./tasks.js";

/** If the header does not end within this many bytes, the whole file is received. */
const MAX_HEADER_BYTES = 2 ** 20;

export interface StreamParts {
  run: SiteRunner<ImageTasks>;
  scratch: Scratch;
  limits: Limits;
}

export async function inspectStream(
  messages: AsyncIterable<InspectStreamRequest>,
  context: Context,
  { run, scratch, limits }: StreamParts,
): Promise<ImageInfo> {
  const { first, chunks } = await openUpload(messages, "source", limits);
  const source = first.source ?? ImageSource.create();
  if (source.kind) throw invalidField("source", "must have no kind, as the file comes in chunks");
  const upload = await scratch.create();
  try {
    const start = Buffer.allocUnsafe(MAX_HEADER_BYTES);
    let buffered = 0;
    for await (const chunk of chunks) {
      await upload.append(chunk);
      // A limit on the file's size needs all of it.
      if (buffered === start.length || source.limits?.maxBytes) continue;
      buffered += Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).copy(start, buffered);
      if (headerIsComplete(start.subarray(0, buffered))) break;
    }
    return await run("quick", "inspect", { source, upload: upload.path }, context);
  } finally {
    await upload.remove();
  }
}

export async function* transformStream(
  messages: AsyncIterable<TransformStreamRequest>,
  context: Context,
  { run, scratch, limits }: StreamParts,
): AsyncIterable<TransformStreamResponse> {
  const { first, chunks } = await openUpload(messages, "request", limits);
  const request = required(first.request, "request");
  const { kind } = request.source ?? {};
  const takesChunks = !kind || (kind.$case === "raw" && !kind.value.data.length);
  const upload = await scratch.create();
  let result: ScratchFile | undefined;
  try {
    for await (const chunk of chunks) {
      if (!takesChunks) throw invalidField("chunk", "must be empty, as request.source has an image of its own");
      await upload.append(chunk);
    }
    result = await scratch.create();
    const paths = { upload: takesChunks ? upload.path : undefined, result: result.path };
    const { response, bytes } = await run("heavy", "transformFile", { ...request, ...paths }, context);
    await upload.remove();
    result.grow(bytes);
    yield { response, chunk: Buffer.alloc(0) };
    for (let sent = 0; sent < bytes; sent += CHUNK_BYTES) {
      yield { response: undefined, chunk: await result.read(CHUNK_BYTES) };
    }
  } finally {
    await upload.remove();
    await result?.remove();
  }
}
