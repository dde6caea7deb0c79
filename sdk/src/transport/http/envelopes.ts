// The Connect protocol frames each message of a stream in an envelope: a byte of flags, and a length in four bytes.
import { concatBytes } from "../../bytes.js";

const PREFIX_BYTES = 5;
/** This flag marks the last envelope of a response, which holds its status and trailers as JSON. */
export const END_OF_STREAM = 2;

export function envelope(message: Uint8Array): Uint8Array {
  const framed = new Uint8Array(PREFIX_BYTES + message.length);
  new DataView(framed.buffer).setUint32(1, message.length);
  framed.set(message, PREFIX_BYTES);
  return framed;
}

/** Yields the whole envelopes of a body. A message's chunks are joined once, when all of them have come. */
export async function* readEnvelopes(
  body: AsyncIterable<Uint8Array>,
): AsyncGenerator<{ flags: number; message: Uint8Array }> {
  let chunks: Uint8Array[] = [];
  let buffered = 0;
  let needed = PREFIX_BYTES;
  for await (const chunk of body) {
    chunks.push(chunk);
    buffered += chunk.length;
    if (buffered < needed) continue;
    let rest: Uint8Array = chunks.length === 1 ? chunk : concatBytes(chunks);
    for (needed = envelopeBytes(rest); rest.length >= needed; needed = envelopeBytes(rest)) {
      yield { flags: rest[0] as number, message: rest.subarray(PREFIX_BYTES, needed) };
      rest = rest.subarray(needed);
    }
    chunks = rest.length ? [rest] : [];
    buffered = rest.length;
  }
}

/** Returns the size of the first envelope, or that of its prefix if the prefix is incomplete. */
const envelopeBytes = ({ buffer, byteOffset, length }: Uint8Array): number =>
  PREFIX_BYTES + (length < PREFIX_BYTES ? 0 : new DataView(buffer, byteOffset).getUint32(1));
