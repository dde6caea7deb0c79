import { BinaryWriter } from "@bufbuild/protobuf/wire";

interface MessageType {
  encode(message: unknown, writer: BinaryWriter): unknown;
}

/**
 * A new writer allocates up to twice a message's size, and V8 runs a full collection after a few such uploads. So one
 * writer serves all calls. It is held weakly, as it keeps the buffer of its largest message.
 */
let shared = new WeakRef(new BinaryWriter());

export function encodeMessage(type: MessageType, message: unknown): Buffer {
  let writer = shared.deref();
  if (!writer) {
    writer = new BinaryWriter();
    shared = new WeakRef(writer);
  }
  try {
    type.encode(message, writer);
  } catch (error) {
    // This empties the writer, which holds half a message.
    writer.finish();
    throw error;
  }
  const bytes = writer.finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
