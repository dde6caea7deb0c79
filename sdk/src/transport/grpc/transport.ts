import { Client, connectivityState, Metadata as GrpcMetadata } from "@grpc/grpc-js";
import { type Channel, ChannelCredentials, type ChannelOptions, createChannel, createClient } from "nice-grpc";
import { ClientError, Metadata, Status } from "nice-grpc-common";
import { asBytes } from "../../bytes.js";
import type { PlinthError } from "../../error.js";
import { Status as RpcStatus } from "../../gen/google/rpc/status.js";
import { callFailure } from "../failure.js";
import type { AttemptOptions, TlsOptions, Transport } from "../transport.js";
import { connectionFailure, type Peer } from "../unreachable.js";
import { RESET_MESSAGE, UNSENT_MESSAGE, withHealthyConnections } from "./internals.js";
import { secure } from "./tls.js";

export interface GrpcOptions {
  tls?: TlsOptions;
  /** gRPC's channel credentials, in place of `tls`. */
  credentials?: ChannelCredentials;
  /** gRPC's channel options. */
  channelOptions?: ChannelOptions;
}

const CHANNEL_DEFAULTS = {
  // The server's limits decide; gRPC's own 4 MiB would refuse many images.
  "grpc.max_receive_message_length": -1,
  // The defaults let a restarted server go unnoticed for up to two minutes.
  "grpc.initial_reconnect_backoff_ms": 200,
  "grpc.max_reconnect_backoff_ms": 2000,
  // Calls are balanced over every address that a host name resolves to.
  "grpc.service_config": JSON.stringify({ loadBalancingConfig: [{ round_robin: {} }] }),
  // Only a ping shows that the network has dropped a connection silently. Idle ones are pinged too, so that a dead one
  // is replaced before a call is sent on it.
  "grpc.keepalive_time_ms": 10_000,
  "grpc.keepalive_timeout_ms": 10_000,
  "grpc.keepalive_permit_without_calls": 1,
  // channelz is a debugging aid that records every call.
  "grpc.enable_channelz": 0,
} satisfies ChannelOptions;

/** Calls one replica over a gRPC channel. */
export class GrpcTransport implements Transport {
  private readonly peer: Peer;
  private readonly channel: Channel;
  private readonly client: Client;
  /** Calls can share this metadata, as grpc-js copies it before it adds anything. */
  private readonly defaultHeaders: GrpcMetadata;

  constructor(
    given: string,
    private readonly defaultMetadata: Metadata,
    { tls, credentials, channelOptions }: GrpcOptions,
  ) {
    const address = given.replace(/\/$/, "");
    if (/^https?:\/\/.*\//.test(address))
      throw new TypeError(`gRPC cannot use the path in ${given}. Leave it out, or set transport to "http".`);
    const settings = { ...CHANNEL_DEFAULTS, ...channelOptions };
    const hasTls = tls || (!credentials && address.startsWith("https://"));
    const [chosen, chosenSettings] = hasTls
      ? secure(address, tls ?? {}, settings)
      : [credentials ?? ChannelCredentials.createInsecure(), settings];
    const healthy = withHealthyConnections(chosen, settings["grpc.keepalive_timeout_ms"]);
    this.peer = { address, usesTls: Boolean(hasTls || credentials) };
    this.channel = createChannel(address, healthy, chosenSettings);
    // The channel has the address and the credentials.
    this.client = new Client("", ChannelCredentials.createInsecure(), { channelOverride: this.channel });
    this.defaultHeaders = toGrpc(defaultMetadata);
  }

  get state(): Transport["state"] {
    const state = this.channel.getConnectivityState(true);
    if (state === connectivityState.READY) return "ready";
    return state === connectivityState.TRANSIENT_FAILURE ? "failed" : "connecting";
  }

  /** A unary call goes to grpc-js directly, as nice-grpc's layers would be a quarter of a small call's cost. */
  unary(path: string, request: Uint8Array, deadline: number, options: AttemptOptions): Promise<Uint8Array> {
    const { metadata, signal, onHeader, onTrailer } = options;
    return new Promise((resolve, reject) => {
      const headers = metadata ? toGrpc(metadata) : this.defaultHeaders;
      const cancel = () => call.cancel();
      const call = this.client.makeUnaryRequest(
        path,
        asBytes,
        asBytes,
        request,
        headers,
        { deadline },
        (error, bytes) => {
          signal?.removeEventListener("abort", cancel);
          if (error) reject(this.failure(error, fromGrpc(error.metadata)));
          else resolve(bytes as Uint8Array);
        },
      );
      signal?.addEventListener("abort", cancel);
      if (onHeader) call.on("metadata", (received) => onHeader(fromGrpc(received)));
      if (onTrailer) call.on("status", (status) => onTrailer(fromGrpc(status.metadata)));
    });
  }

  /** On the wire, every kind of stream is a bidirectional one. */
  async *stream(
    path: string,
    requests: Uint8Array | AsyncIterable<Uint8Array>,
    { metadata = this.defaultMetadata, signal, onHeader, onTrailer }: AttemptOptions,
  ): AsyncIterable<Uint8Array> {
    const { call } = createClient({ call: { ...RAW_STREAM, path } }, this.channel);
    let trailer: Metadata | undefined;
    const keepTrailer = (received: Metadata) => {
      trailer = received;
      onTrailer?.(received);
    };
    try {
      const messages = requests instanceof Uint8Array ? only(requests) : requests;
      yield* call(messages, { metadata, signal, onHeader, onTrailer: keepTrailer });
    } catch (error) {
      throw error instanceof ClientError ? this.failure(error, trailer) : error;
    }
  }

  close(): void {
    this.channel.close();
  }

  private failure({ code, details }: { code: number; details: string }, trailer: Metadata | undefined): PlinthError {
    // Only the server's responses have a request id.
    if (!trailer?.has("x-request-id")) {
      const isUnsent = UNSENT_MESSAGE.test(details);
      if (isUnsent || code === Status.UNAVAILABLE || RESET_MESSAGE.test(details))
        return connectionFailure(this.peer, new Error(details), isUnsent);
    }
    const status = trailer?.get("grpc-status-details-bin");
    return callFailure(code, details, status && RpcStatus.decode(status).details, trailer);
  }
}

const unchanged: (bytes: Uint8Array) => Uint8Array = asBytes;

const RAW_STREAM = {
  requestStream: true,
  responseStream: true,
  requestSerialize: unchanged,
  requestDeserialize: unchanged,
  responseSerialize: unchanged,
  responseDeserialize: unchanged,
  options: {},
} as const;

async function* only(message: Uint8Array): AsyncIterable<Uint8Array> {
  yield message;
}

function toGrpc(metadata: Metadata): GrpcMetadata {
  const converted = new GrpcMetadata();
  for (const [key, values] of metadata)
    for (const value of values) converted.add(key, typeof value === "string" ? value : Buffer.from(value));
  return converted;
}

function fromGrpc(metadata: GrpcMetadata): Metadata {
  const converted = Metadata();
  for (const key of Object.keys(metadata.getMap())) converted.set(key, metadata.get(key) as string[]);
  return converted;
}
