// A large file travels as a stream of messages, each of which holds a chunk.
import { invalidField, PlinthError } from "./errors.js";
import { checkLimit, type Limits, timeLimitExceeded } from "./limits.js";

/** A chunk is well within the 4 MiB that gRPC clients accept by default. */
export const CHUNK_BYTES = 2 ** 20;

/**
 * Splits an upload into its first message and all its bytes, which are counted against `stream_bytes`.
 * `headField` is the field that only the first message may have.
 */
export async function openUpload<Message extends { chunk: Uint8Array }>(
  messages: AsyncIterable<Message>,
  headField: keyof Message & string,
  limits: Limits,
): Promise<{ first: Message; chunks: AsyncIterable<Uint8Array> }> {
  const iterator = messages[Symbol.asyncIterator]();
  async function next(): Promise<Message | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const stalled = new Promise<never>((_, reject) => {
      const seconds = limits.upload_seconds;
      timer = setTimeout(
        () => reject(timeLimitExceeded("upload_seconds", seconds, "the silent upload")),
        seconds * 1000,
      );
    });
    return (await Promise.race([iterator.next(), stalled]).finally(() => clearTimeout(timer))).value;
  }

  const first = await next();
  if (!first) throw new PlinthError("REQUEST_MALFORMED", "the stream ended before its first message");
  async function* chunks() {
    let bytes = 0;
    for (let message = first; message; message = await next()) {
      if (message !== first && message[headField]) throw invalidField(headField, "may only be in the first message");
      bytes += message.chunk.length;
      checkLimit(limits, "stream_bytes", bytes, "the number of bytes sent so far");
      if (message.chunk.length) yield message.chunk;
    }
  }
  return { first, chunks: chunks() };
}
