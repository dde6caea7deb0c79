import { Metadata, type ServerInterceptingCallInterface, type StatusObject, status } from "@grpc/grpc-js";
import { Status } from "#google/rpc/status.js";
import type { CallListener, TransportCall } from "../admission/transport-call.js";
import { narrowWindow, resetIfStillSending, watchMessageSizes, widenWindow } from "./http2-stream.js";
import { interceptFailures, limitDecompression, streamOf } from "./internals.js";

/** Adapts a call of grpc-js to admission. */
export class GrpcCall implements TransportCall {
  readonly protocol = "grpc";
  private metadata: Metadata | undefined;
  private sendStatus!: (status: StatusObject) => void;
  private carriesFiles = false;
  private hasRead = false;

  constructor(private readonly call: ServerInterceptingCallInterface) {}

  start(listener: CallListener): void {
    const { call } = this;
    this.carriesFiles = listener.sizeLimit.carriesFiles;
    this.sendStatus = interceptFailures(call, listener);
    limitDecompression(call, listener.sizeLimit.bytes);
    watchMessageSizes(streamOf(call), listener);
    call.start({
      onReceiveMetadata: (metadata) => {
        this.metadata = metadata;
      },
      onReceiveMessage: (message) => listener.onMessage(message),
      onReceiveHalfClose: () => listener.onMessage(undefined),
      onCancel: () => listener.cancel(),
    });
  }

  header(name: string): string | undefined {
    return this.metadata?.get(name)[0]?.toString() || undefined;
  }

  hasHeader(name: string): boolean {
    return !!this.metadata?.get(name).length;
  }

  read(): void {
    // Admission reads only after it has checked the key, so no stranger gets the wide window.
    if (this.carriesFiles && !this.hasRead) widenWindow(streamOf(this.call));
    this.hasRead = true;
    this.call.startRead();
  }

  write(message: Uint8Array, onDrain: () => void): void {
    this.call.sendMessage(Buffer.from(message.buffer, message.byteOffset, message.length), onDrain);
  }

  close(outcome: Status, trailers: Record<string, string>): void {
    const { code, message, details } = outcome;
    const metadata = new Metadata();
    for (const name in trailers) metadata.set(name, trailers[name] as string);
    if (details.length) metadata.set("grpc-status-details-bin", Buffer.from(Status.encode(outcome).finish()));
    if (code === status.RESOURCE_EXHAUSTED && this.carriesFiles) narrowWindow(streamOf(this.call));
    this.sendStatus({ code, details: message, metadata });
    if (code !== status.OK) resetIfStillSending(streamOf(this.call));
  }
}
