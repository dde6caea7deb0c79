// The listener on the API address, which HTTP/2 and HTTP/1.1 share. Under TLS, ALPN says which one a connection speaks.
// Without TLS its first bytes do, as every HTTP/2 connection starts with the same preface.
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { type AddressInfo, createServer, isIP, type Server, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createTlsServer } from "node:tls";
import { StartupError } from "../api/errors.js";
import { hasCode } from "../lib/has-code.js";
import type { Address } from "../platform/settings/reader.js";
import type { Transport } from "./admission/transport-call.js";
import type { TransportSettings } from "./settings.js";
import type { Certificate } from "./tls/certificate.js";

const HTTP2_PREFACE = "PRI * HTTP/2.0";
/** A connection that has not shown its protocol after this long is dropped. */
const SILENCE_MS = 60_000;

/** The servers that take over a connection once its protocol is known. */
type Protocols = Record<"http1" | "http2", { accept(socket: Socket): void }>;

export class ApiListener implements Transport {
  readonly hasUnsentResponses = false;
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly undecided = new Set<Socket>();
  private closed: Promise<unknown> | undefined;

  constructor(
    private readonly settings: Pick<TransportSettings, "grpcAddress" | "keepaliveSeconds">,
    private readonly certificate: Certificate | undefined,
    private readonly protocols: Protocols,
  ) {}

  /** Listens on each of this machine's IP addresses that the host stands for, and returns the real port. */
  async listen(): Promise<Address> {
    let { host, port } = this.settings.grpcAddress;
    try {
      const name = host.replace(/^\[|\]$/g, "");
      const found = isIP(name) ? [{ address: name }] : await lookup(name, { all: true });
      let missing: unknown;
      for (const address of new Set(found.map(({ address }) => address))) {
        const server = this.createServer().listen(port, address);
        try {
          await once(server, "listening");
          port = (server.address() as AddressInfo).port;
          this.servers.push(server);
        } catch (error) {
          // "localhost" stands for ::1 even where IPv6 is turned off.
          if (!hasCode(error, "EADDRNOTAVAIL") && !hasCode(error, "EAFNOSUPPORT")) throw error;
          missing = error;
        }
      }
      if (!this.servers.length) throw missing;
    } catch (error) {
      throw new StartupError(`Cannot listen on ${host}:${port} (PLINTH_GRPC_ADDRESS): ${(error as Error).message}`);
    }
    return { host, port };
  }

  stopAccepting(): void {
    this.closed = Promise.all(this.servers.map((server) => once(server.close(), "close")));
    for (const socket of this.undecided) socket.destroy();
  }

  async close(graceMs: number): Promise<void> {
    await Promise.race([this.closed, sleep(graceMs, undefined, { ref: false })]);
    for (const socket of this.sockets) socket.destroy();
  }

  private createServer(): Server {
    const { certificate, protocols, sockets } = this;
    // HTTP/1.1 has no pings, so only TCP's keepalive finds a watcher that has vanished.
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: this.settings.keepaliveSeconds * 1000 };
    const track = (socket: Socket) => sockets.add(socket.on("close", () => sockets.delete(socket)));
    if (!certificate) return createServer(options, (socket) => this.sniff(socket)).on("connection", track);

    // HTTP/2 is preferred, as a proxy that offers both may have gRPC calls to pass on.
    const tls = { ...options, ...certificate.serverOptions, ...certificate.pems, ALPNProtocols: ["h2", "http/1.1"] };
    const server = createTlsServer(tls, (socket) => {
      socket.on("error", () => {});
      if (this.closed) socket.destroy();
      else protocols[socket.alpnProtocol === "h2" ? "http2" : "http1"].accept(socket);
    });
    certificate.onRenewal((pems) => server.setSecureContext(pems));
    return server.on("connection", track).on("tlsClientError", (_error, socket) => socket.destroy());
  }

  /** Reads until the bytes are the preface or differ from it, and then hands the connection on with them unread. */
  private sniff(socket: Socket): void {
    const timer = setTimeout(() => socket.destroy(), SILENCE_MS).unref();
    const settle = () => {
      clearTimeout(timer);
      this.undecided.delete(socket);
    };
    let start: Buffer = Buffer.alloc(0);
    const onData = (chunk: Buffer) => {
      start = Buffer.concat([start, chunk]);
      const isHttp2 = HTTP2_PREFACE.startsWith(start.toString("latin1", 0, HTTP2_PREFACE.length));
      if (isHttp2 && start.length < HTTP2_PREFACE.length) return;
      settle();
      socket.off("data", onData).off("close", settle).pause().unshift(start);
      if (isHttp2) return this.protocols.http2.accept(socket);
      this.protocols.http1.accept(socket);
      socket.resume();
    };
    this.undecided.add(socket);
    socket.on("data", onData).on("close", settle);
    socket.on("error", () => {});
  }
}
