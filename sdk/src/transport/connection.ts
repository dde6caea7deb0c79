import { Client, connectivityState } from "@grpc/grpc-js";
import { type Channel, ChannelCredentials, type ChannelOptions, createChannel, Metadata } from "nice-grpc";
import { checkOptions } from "../options.js";
import { withHealthyConnections } from "./grpc-internals.js";
import { secure, type TlsOptions } from "./tls.js";

/** These options may be given to `connect`, and to any call. */
export interface RetryOptions {
  /**
   * The time limit of a whole call, retries included. The default, 0, means none. A stream does not inherit the
   * connection's.
   */
  timeoutMs?: number;
  /** How often a call is repeated while the server is unavailable or busy, if that is safe. The default is 5. */
  retries?: number;
}

export interface ConnectOptions extends RetryOptions {
  /**
   * The server's "host:port", or "https://host:port" for TLS, or a list of replicas. The default is "127.0.0.1:50051".
   */
  address?: string | string[];
  /** A site's key, or the root key. Surrounding white space, as from a file, is dropped. */
  key: string;
  /** The site that the root key acts on. The default is "default". */
  site?: string;
  tls?: TlsOptions;
  /** Channel credentials of your own, in place of `tls`. */
  credentials?: ChannelCredentials;
  channelOptions?: ChannelOptions;
}

export interface Replica {
  channel: Channel;
  client: Client;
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

/** The channels to all replicas, which the clients of one `connect` share. */
export class Connection {
  readonly replicas: Replica[];
  isClosed = false;
  private activeCalls = 0;
  private nextReplica = 0;

  constructor(readonly options: ConnectOptions) {
    const { address = "127.0.0.1:50051", key, site, tls, credentials, channelOptions, ...others } = options;
    checkOptions(others, ["timeoutMs", "retries"]);
    checkOptions(tls ?? {}, ["ca", "cert", "key"]);
    if (!/^\s*[!-~]+\s*$/.test(key ?? "")) throw new TypeError("connect() needs a key of printable ASCII characters");
    if (!/^\w*$/.test(site ?? "")) throw new TypeError(`${JSON.stringify(site)} is not a site's name`);
    if (!address.length) throw new TypeError("connect() needs an address");
    if (tls && credentials) throw new TypeError("connect() takes tls or credentials, not both");
    const settings = { ...CHANNEL_DEFAULTS, ...channelOptions };
    this.replicas = [address].flat().map((one) => {
      const hasTls = tls || (!credentials && one.startsWith("https://"));
      const [chosen, chosenSettings] = hasTls
        ? secure(one, tls ?? {}, settings)
        : [credentials ?? ChannelCredentials.createInsecure(), settings];
      const healthy = withHealthyConnections(chosen, settings["grpc.keepalive_timeout_ms"]);
      const channel = createChannel(one, healthy, chosenSettings);
      // The channel has the address and the credentials.
      return { channel, client: new Client("", ChannelCredentials.createInsecure(), { channelOverride: channel }) };
    });
  }

  /** Picks round-robin among the connected replicas or, if there are none, among those that have not failed. */
  pick(): Replica {
    const { replicas } = this;
    if (replicas.length === 1) return replicas[0] as Replica;
    const states = replicas.map(({ channel }) => channel.getConnectivityState(true));
    const ready = replicas.filter((_, index) => states[index] === connectivityState.READY);
    const connecting = replicas.filter((_, index) => states[index] !== connectivityState.TRANSIENT_FAILURE);
    const candidates = ready.length ? ready : connecting.length ? connecting : replicas;
    return candidates[this.nextReplica++ % candidates.length] as Replica;
  }

  /** Returns the caller's metadata with the key and the site. */
  withAuth(own: Metadata | undefined): Metadata {
    const { key, site } = this.options;
    const metadata = Metadata(own).set("authorization", `Bearer ${key.trim()}`);
    return site && !metadata.has("plinth-site") ? metadata.set("plinth-site", site) : metadata;
  }

  callStarted(): void {
    this.activeCalls++;
  }

  callEnded(): void {
    if (--this.activeCalls === 0 && this.isClosed) this.close();
  }

  close(): void {
    this.isClosed = true;
    if (!this.activeCalls) for (const { channel } of this.replicas) channel.close();
  }
}
