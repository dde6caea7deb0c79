import { once } from "node:events";
import { connect, isIP, type LookupFunction, type Socket } from "node:net";
import { Agent, buildConnector, type Dispatcher } from "undici";
import { parseAddress, withBrackets, withoutBrackets } from "./addresses.js";
import { Deadlines, untilAborted } from "./deadlines.js";
import { addressForbidden, FetchFailure, networkFailure } from "./failure.js";
import { type Endpoint, endpointOf, isListed, mayDial } from "./host-list.js";
import { ForwardProxy } from "./proxy.js";
import { type Lookup, Resolver } from "./resolver.js";
import type { FetchSettings } from "./settings.js";

const DIAL_TIMEOUT_MS = 10_000;
/** Each of a name's addresses but the last gets this long to connect. Node's 250 ms is too short for a distant host. */
const ATTEMPT_MS = 1500;

export interface OutgoingRequest {
  method: "GET" | "HEAD" | "POST";
  headers: Record<string, string>;
  body?: string | undefined;
  signal: AbortSignal;
}

/**
 * Sends single requests. Addresses are checked while a connection is made, so no unchecked connection is used or
 * pooled. A pooled connection serves only the origin for which it was checked.
 */
export class Network {
  private readonly dials = new Deadlines();
  private readonly secure = buildConnector({});
  private readonly resolver: Resolver;
  private readonly proxy: ForwardProxy | undefined;
  private readonly agent = new Agent({
    headersTimeout: 0,
    bodyTimeout: 0,
    // Origins must not be able to pile up idle connections.
    keepAliveMaxTimeout: 10_000,
    connect: (options, done) => {
      const timeoutError = () => new FetchFailure("the connection timed out", true);
      this.dials
        .run(DIAL_TIMEOUT_MS, timeoutError, (signal) => this.dial(options, signal))
        .then(
          (socket) => done(null, socket),
          // undici would dial again without end after some errors of its own.
          (error) => done(networkFailure(error), null),
        );
    },
  });

  constructor(
    private readonly settings: FetchSettings,
    lookup: Lookup,
  ) {
    this.resolver = new Resolver(lookup, settings.lookups, settings.connections + settings.queue);
    this.proxy = settings.proxy && new ForwardProxy(settings.proxy);
  }

  /** Refuses a URL whose host is itself a forbidden address. */
  check(url: URL): void {
    const { hostname } = url;
    if (parseAddress(hostname) && !mayDial(this.settings.allow, endpointOf(url), hostname))
      throw addressForbidden(hostname);
  }

  async send(url: URL, outgoing: OutgoingRequest): Promise<Dispatcher.ResponseData> {
    try {
      // undici heeds the signal only once it has a connection.
      return await untilAborted(this.dispatch(url, outgoing), outgoing.signal);
    } catch (error) {
      throw networkFailure(error);
    }
  }

  async close(): Promise<void> {
    this.dials.close();
    await Promise.all([this.agent.destroy(), this.proxy?.close()]);
  }

  private async dispatch(url: URL, outgoing: OutgoingRequest): Promise<Dispatcher.ResponseData> {
    const endpoint = endpointOf(url);
    const proxy = this.proxyFor(endpoint);
    if (!proxy?.settings.byName || url.protocol === "https:")
      return this.agent.request({ origin: url.origin, path: url.pathname + url.search, ...outgoing });
    await this.checkName(endpoint, outgoing.signal);
    return proxy.forward(url, outgoing);
  }

  private proxyFor(endpoint: Endpoint): ForwardProxy | undefined {
    return this.proxy && !isListed(this.proxy.settings.except, endpoint, { subdomains: true }) ? this.proxy : undefined;
  }

  private async dial(options: buildConnector.Options, signal: AbortSignal): Promise<Socket> {
    const endpoint = endpointOf({ ...options, hostname: withBrackets(withoutBrackets(options.hostname)) });
    const httpSocket = await this.open(endpoint, signal);
    if (options.protocol !== "https:") return httpSocket;
    const handshake = new Promise<Socket>((resolve, reject) =>
      this.secure({ ...options, httpSocket }, (error, socket) => (error ? reject(error) : resolve(socket))),
    );
    return untilAborted(handshake, signal).catch((error) => {
      httpSocket.destroy();
      throw error;
    });
  }

  private async open(endpoint: Endpoint, signal: AbortSignal): Promise<Socket> {
    const proxy = this.proxyFor(endpoint);
    if (proxy?.settings.byName) {
      await this.checkName(endpoint, signal);
      return proxy.tunnel([endpoint.host], endpoint.port, signal);
    }
    const resolved = await this.resolver.resolve(endpoint.host, signal);
    const addresses = resolved.filter((address) => mayDial(this.settings.allow, endpoint, address));
    if (!addresses.length) throw addressForbidden(endpoint.host);
    if (proxy) return proxy.tunnel(addresses.map(withBrackets), endpoint.port, signal);
    return connectTo(endpoint, addresses, signal);
  }

  /** Checks all of a name's addresses, as the proxy may pick any. A name that only the proxy can resolve is allowed. */
  private async checkName(endpoint: Endpoint, signal: AbortSignal): Promise<void> {
    const addresses = await this.resolver.resolve(endpoint.host, signal).catch((error) => {
      if (error?.syscall !== "getaddrinfo") throw error;
      return [];
    });
    if (!addresses.every((address) => mayDial(this.settings.allow, endpoint, address)))
      throw addressForbidden(endpoint.host);
  }
}

/** Connects to one of the checked addresses, with no second look-up. */
async function connectTo({ host, port }: Endpoint, addresses: string[], signal: AbortSignal): Promise<Socket> {
  const checked = addresses.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_name, _options, done) => setImmediate(done, null, checked);
  const socket = connect({
    host: withoutBrackets(host),
    port,
    lookup,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: ATTEMPT_MS,
    noDelay: true,
  });
  try {
    await once(socket, "connect", { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
