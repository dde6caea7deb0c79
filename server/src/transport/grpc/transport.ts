import { Metadata, type ServerInterceptingCallInterface, type StatusObject, status } from "@grpc/grpc-js";
import { PlinthError } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { boundInflation, narrowWindow, resetIfStillSending, watchMessageSizes, widenWindow } from "./http2-stream.js";
import { type InFlightBytes, type SizeCap, Uploads } from "./uploads.js";

export interface TransportEvents {
  /** The call cannot go on. The listener must close it. With no error, a write found the client gone. */
  broken(error: unknown): void;
  /** The client has gone. */
  cancelled(): void;
}

/** A call's bytes, pulled and pushed a message at a time. Nothing of the body is read until `read` asks for it. */
export class Transport {
  metadata = new Metadata();
  private readonly uploads: Uploads;
  private readonly send: (status: StatusObject) => void;
  private deliver: ((message: Buffer | undefined) => void) | undefined;
  private written: (() => void) | undefined;
  private isClosed = false;

  constructor(
    private readonly call: ServerInterceptingCallInterface,
    cap: SizeCap,
    inFlight: InFlightBytes,
    limits: Limits,
    events: TransportEvents,
  ) {
    this.uploads = new Uploads(inFlight, cap, limits, events.broken);
    watchMessageSizes(call, (bytes) => this.isClosed || this.uploads.announce(bytes));
    boundInflation(call, cap.bytes, inFlight.inflation);
    // grpc-js would send its own failures, such as a passed deadline, without a reason.
    this.send = call.sendStatus.bind(call);
    call.sendStatus = ({ code, details }) => events.broken(this.explain(code, details));
    call.start({
      onReceiveMetadata: (metadata) => {
        this.metadata = metadata;
      },
      onReceiveMessage: (bytes: Buffer) => {
        if (!this.isClosed) this.uploads.arrive(bytes.length);
        this.deliver?.(bytes);
      },
      onReceiveHalfClose: () => this.deliver?.(undefined),
      onCancel: events.cancelled,
    });
  }

  header(name: string): string | undefined {
    return this.metadata.get(name)[0]?.toString() || undefined;
  }

  /** The site whose share of the bytes in flight its messages take. */
  chargeTo(siteId: number): void {
    this.uploads.siteId = siteId;
  }

  expectLargeMessages(): void {
    widenWindow(this.call);
  }

  /** The next message; undefined after the last, and once the call is closed. */
  read(): Promise<Buffer | undefined> {
    return new Promise((resolve) => {
      this.deliver = resolve;
      if (this.isClosed) resolve(undefined);
      else this.call.startRead();
    });
  }

  /** The oldest message read no longer counts as in flight. */
  release(): void {
    if (!this.isClosed) this.uploads.releaseOldest();
  }

  /** Resolves when the client has room for more, or the call is closed. */
  write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.written = resolve;
      if (this.isClosed) resolve();
      else this.call.sendMessage(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), resolve);
    });
  }

  /** The status follows the messages already written. */
  close(outcome: StatusObject): void {
    this.isClosed = true;
    if (outcome.code === status.RESOURCE_EXHAUSTED && this.uploads.carriesFiles) narrowWindow(this.call);
    this.uploads.releaseAll({ wasOverloaded: outcome.code === status.RESOURCE_EXHAUSTED });
    this.deliver?.(undefined);
    this.written?.();
    this.send(outcome);
    if (outcome.code !== status.OK) resetIfStillSending(this.call);
  }

  private explain(code: status, details: string): unknown {
    if (code === status.DEADLINE_EXCEEDED) return new PlinthError("DEADLINE_EXCEEDED", "the call's deadline passed");
    // It stops inflating at the limit, and does not say how much more there was.
    if (code === status.RESOURCE_EXHAUSTED) return this.uploads.tooLarge(Number(/\d+$/.exec(details)) + 1);
    return /compress|grpc-timeout/.test(details) ? new PlinthError("REQUEST_MALFORMED", details) : undefined;
  }
}
