// What admission needs from a transport. A transport adapts its protocol to these interfaces, and passes each call to
// `Admission.serve`. They use callbacks, so that the promises of a call are created in one place and only once.
import type { Status } from "#google/rpc/status.js";

/** One call on the wire. The transport reads nothing of its body until `read` asks for it. */
export interface TransportCall {
  /** The value of the span attribute `rpc.system`, such as "grpc". */
  readonly protocol: string;
  /** Admission calls this first, and once. */
  start(listener: CallListener): void;
  /** Returns a request header by its lower-case name. An empty header counts as missing. */
  header(name: string): string | undefined;
  /** Tells whether the request has the header, even if it is empty. */
  hasHeader(name: string): boolean;
  /** Asks for one call of `onMessage`. What this or `write` throws fails the call. */
  read(): void;
  /** Sends a message, and calls `onDrain` when the client can take another. */
  write(message: Uint8Array, onDrain: () => void): void;
  /** Ends the call after the messages already written. Admission calls this last, and once. */
  close(status: Status, trailers: Record<string, string>): void;
}

/** Receives the events of one call. It ignores those that come after the call was closed. */
export interface CallListener {
  readonly sizeLimit: SizeLimit;
  /** This is set once `start` has returned. */
  readonly requestId: string;
  /** Reports each message's size before its body is buffered. A size over the limit fails the call. */
  onMessageSize(bytes: number): void;
  /** Reports the size so far of the message that was reported last, if it has outgrown that report. */
  onMessageGrowth(bytes: number): void;
  /** Delivers the next message, decompressed, or undefined after the last one. */
  onMessage(message: Buffer | undefined): void;
  /** Ends the call with an error, as when its deadline has passed. */
  fail(error: unknown): void;
  /** Ends the call because the client has gone. */
  cancel(): void;
}

/** The limit on each request message of a call. The transport must not decompress a message beyond it. */
export interface SizeLimit {
  name: string;
  bytes: number;
  /** Whether the request can hold files, for which a transport may tune its flow control. */
  carriesFiles: boolean;
}

/** A server that passes calls to admission, which stops it during a drain. */
export interface Transport {
  /** Whether some response has not been sent in full. A response outlasts its call if the client reads slowly. */
  readonly hasUnsentResponses: boolean;
  stopAccepting(): void;
  /** Waits at most `graceMs` for the clients to close their connections, and then closes the rest. */
  close(graceMs: number): Promise<void>;
}
