// The generated types say Uint8Array, and callers in Node rely on getting Buffers. An edge runtime may have no Buffer, so
// the type and the value both follow the runtime's globals.

/** A Buffer where the runtime has that class, and otherwise a Uint8Array. */
export type Bytes = typeof globalThis extends { Buffer: { concat(...args: never): infer B } } ? B : Uint8Array;

const NodeBuffer = (globalThis as Partial<typeof globalThis>).Buffer;

/** Returns a view of the same memory. */
export const asBytes = (bytes: Uint8Array): Bytes =>
  (!NodeBuffer || bytes instanceof NodeBuffer
    ? bytes
    : NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length)) as Bytes;

export function concatBytes(parts: readonly Uint8Array[]): Bytes {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return asBytes(whole);
}

export async function readBytes(chunks: AsyncIterable<Uint8Array>): Promise<Bytes> {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return concatBytes(parts);
}
