import { Metadata } from "nice-grpc-common";
import { checkOptions } from "../options.js";
import type { Transport, TransportFactory } from "./transport.js";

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

/** The options of `connect` that mean the same on every transport. */
export interface ConnectionOptions extends RetryOptions {
  /**
   * The server's "host:port", or "https://host:port" for TLS, or a list of replicas. The default is "127.0.0.1:50051".
   */
  address?: string | string[];
  /**
   * A site's key, or the root key. Surrounding white space, as from a file, is dropped. The type allows `undefined` so
   * that an environment variable can be passed as it is; `connect` throws if it is not set.
   */
  key: string | undefined;
  /** The site that the root key acts on. The default is "default". */
  site?: string;
  /** A session token, for whose visitor every call acts. If the option is given but empty, the visitor is anonymous. */
  session?: string | undefined;
}

/** The transports to all replicas, which the clients of one `connect` share. */
export class Connection {
  private readonly replicas: Transport[];
  private isClosed = false;
  private activeCalls = 0;
  private nextReplica = 0;

  constructor(
    readonly options: ConnectionOptions,
    createTransport: TransportFactory,
  ) {
    const { address = "127.0.0.1:50051", key, site, ...others } = options;
    checkOptions(others, ["session", "timeoutMs", "retries"]);
    if (!key || /^\s*$/.test(key))
      throw new TypeError(
        `connect() needs a key, and got ${JSON.stringify(key)}. Is its environment variable set? Pass a site's key, ` +
          "which `plinth keys create` makes, or the server's root key.",
      );
    if (!/^\s*[!-~]+\s*$/.test(key)) throw new TypeError("connect() needs a key of printable ASCII characters");
    if (!/^\w*$/.test(site ?? "")) throw new TypeError(`${JSON.stringify(site)} is not a site's name`);
    if (!address.length) throw new TypeError("connect() needs an address");
    this.replicas = [address].flat().map((one) => createTransport(one, this.withAuth(Metadata())));
  }

  /** Picks round-robin among the connected replicas or, if there are none, among those that have not failed. */
  pick(): Transport {
    const { replicas } = this;
    if (replicas.length === 1) return replicas[0] as Transport;
    const states = replicas.map(({ state }) => state);
    const ready = replicas.filter((_, index) => states[index] === "ready");
    const connecting = replicas.filter((_, index) => states[index] !== "failed");
    const candidates = ready.length ? ready : connecting.length ? connecting : replicas;
    return candidates[this.nextReplica++ % candidates.length] as Transport;
  }

  /** Returns the caller's metadata with the key, the site and the session. */
  withAuth(own: Metadata): Metadata {
    const { key, site, session } = this.options;
    const metadata = Metadata(own).set("authorization", `Bearer ${key?.trim()}`);
    if ("session" in this.options && !metadata.has("plinth-session")) withSession(metadata, session ?? "");
    return site && !metadata.has("plinth-site") ? metadata.set("plinth-site", site) : metadata;
  }

  callStarted(): void {
    if (this.isClosed && !this.activeCalls) throw new Error("This client has been closed. Call connect() again.");
    this.activeCalls++;
  }

  callEnded(): void {
    if (--this.activeCalls === 0 && this.isClosed) this.close();
  }

  close(): void {
    this.isClosed = true;
    if (!this.activeCalls) for (const replica of this.replicas) replica.close();
  }
}

/** An anonymous visitor's metadata is never empty, as a proxy may drop an empty header and so give them the key's access. */
export const withSession = (metadata: Metadata, token: string): Metadata =>
  metadata.set("plinth-session", /^[\w-]{1,200}$/.test(token) ? token : "anonymous");
