import type { Readable } from "node:stream";
import type { ServerInterceptingCallInterface } from "@grpc/grpc-js";

const PREFIX_BYTES = 5;

/**
 * Reports each message's size from its length prefix, before grpc-js has buffered its body.
 * grpc-js has no hook for that, so this listens on the call's HTTP/2 stream; hence its pinned version.
 */
export function watchMessageSizes(
  call: ServerInterceptingCallInterface,
  announce: (bytes: number, compressed: boolean) => void,
): void {
  const { stream } = call as unknown as { stream: Readable };
  const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
  let filled = 0;
  let bodyLeft = 0;
  // Unlike on(), prependListener() does not start the flow, so nothing is read until the key is checked.
  stream.prependListener("data", (chunk: Buffer) => {
    for (let at = 0; at < chunk.length; ) {
      if (bodyLeft > 0) {
        const skipped = Math.min(bodyLeft, chunk.length - at);
        bodyLeft -= skipped;
        at += skipped;
        continue;
      }
      prefix[filled++] = chunk.readUInt8(at++);
      if (filled < PREFIX_BYTES) continue;
      filled = 0;
      bodyLeft = prefix.readUInt32BE(1);
      announce(bodyLeft, prefix[0] === 1);
    }
  });
}
