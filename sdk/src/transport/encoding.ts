import { BinaryWriter } from "@bufbuild/protobuf/wire";
import type { TsProtoServiceDefinition } from "nice-grpc";

interface Encoder {
  encode(message: unknown, writer?: BinaryWriter): { finish(): Uint8Array };
}

/**
 * The same service, with requests encoded through one writer and copied once less. That more than
 * halves what an upload allocates, and the garbage collector is most of a caller's cost.
 */
export function withReusedWriter<Service extends TsProtoServiceDefinition>(service: Service): Service {
  // Weak, so that one large picture does not hold its memory for ever.
  let spare: WeakRef<BinaryWriter> | undefined;
  function encode(type: Encoder, message: unknown): ArrayBufferLike {
    const writer = spare?.deref() ?? new BinaryWriter();
    // If encoding throws, the half-written writer is not used again.
    spare = undefined;
    const bytes = type.encode(message, writer).finish();
    spare = new WeakRef(writer);
    // nice-grpc (pinned for this) passes it to Buffer.from, which copies an array but not its memory.
    return bytes.length === bytes.buffer.byteLength ? bytes.buffer : bytes.slice().buffer;
  }
  const methods = Object.entries(service.methods).map(([key, method]) => {
    function reusing(message: unknown) {
      const bytes = encode(method.requestType, message);
      return { finish: () => bytes };
    }
    return [key, { ...method, requestType: { ...method.requestType, encode: reusing } }];
  });
  return { ...service, methods: Object.fromEntries(methods) };
}
