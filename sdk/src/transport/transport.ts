// What the client needs from a transport. A transport makes one attempt at a call, to one replica, with encoded messages.
// Request checks, encoding, retries, the choice of a replica and the resumption of watches are the same for all
// transports, and are in the other files of this folder.
import type { Metadata } from "nice-grpc-common";

export interface Transport {
  /** Reading the state also starts an attempt to reconnect, if one is due. */
  readonly state: "ready" | "connecting" | "failed";
  /**
   * Rejects with a PlinthError. `deadline` is in milliseconds since the epoch, or infinite. After an abort, the error is
   * of no account, as the client throws the signal's reason.
   */
  unary(path: string, request: Uint8Array, deadline: number, options: AttemptOptions): Promise<Uint8Array>;
  /** Fails as `unary` does. If `requests` throws, the server must not take the stream for complete. */
  stream(
    path: string,
    requests: Uint8Array | AsyncIterable<Uint8Array>,
    options: AttemptOptions,
  ): AsyncIterable<Uint8Array>;
  close(): void;
}

export interface AttemptOptions {
  /** All of the call's metadata, in place of the transport's default. */
  metadata?: Metadata | undefined;
  signal?: AbortSignal | undefined;
  onHeader?: ((header: Metadata) => void) | undefined;
  /** This is called at the end of each attempt, also of one that found no server. */
  onTrailer?: ((trailer: Metadata) => void) | undefined;
}

/** Creates the transport to one replica. `defaultMetadata` holds the key and the site. */
export type TransportFactory = (address: string, defaultMetadata: Metadata) => Transport;

export interface TlsOptions {
  /** The certificate authorities to trust, in PEM. The default is the system's. */
  ca?: string | Uint8Array;
  /** The client's certificate, with its `key`, for a server or proxy that asks for one. */
  cert?: string | Uint8Array;
  key?: string | Uint8Array;
}
