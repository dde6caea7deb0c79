// Serves the HTTP/1.1 connections of the API address.
//
// A connection is retired by a response with "Connection: close", at its maximum age and during a stop. Closing an idle
// one could cross a request, whose client would not know whether it had been applied.
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Transport } from "../admission/transport-call.js";
import { lifetimeMs } from "../grpc/connections.js";
import { IDLE_TIMEOUT_MS, inTurn, KEEP_ALIVE_MS } from "../http/server.js";
import type { RequestHandler } from "./router.js";

const HEADERS_TIMEOUT_MS = 60_000;
/** At the end of a stop, a busy client gets this long to send its next request and be told to go elsewhere. */
const LAST_REQUEST_MS = 50;

export class Http1Server implements Transport {
  // A client's stream may last for hours, so admission times each message in place of the whole request.
  private readonly server = createServer({
    keepAliveTimeout: KEEP_ALIVE_MS,
    headersTimeout: HEADERS_TIMEOUT_MS,
    requestTimeout: 0,
  });
  /** When each open connection reaches its maximum age. */
  private readonly retirements = new Map<Socket, number>();
  private readonly responses = new Set<ServerResponse>();
  private isStopping = false;

  constructor(
    private readonly maxAgeSeconds: number,
    handle: RequestHandler,
  ) {
    const onRequest = inTurn((request: IncomingMessage, response: ServerResponse) => {
      this.responses.add(response.on("close", () => this.responses.delete(response)));
      const isRetired = this.isStopping || performance.now() > (this.retirements.get(request.socket) ?? 0);
      if (isRetired) response.setHeader("connection", "close");
      handle(request, response);
    });
    this.server.on("request", onRequest).on("checkContinue", onRequest).setTimeout(IDLE_TIMEOUT_MS);
    // Node starts to time headers and to track idle connections at this event, which a server without a port never has.
    this.server.emit("listening");
  }

  get hasUnsentResponses(): boolean {
    return this.responses.size > 0;
  }

  accept(socket: Socket): void {
    this.retirements.set(socket, performance.now() + lifetimeMs(this.maxAgeSeconds));
    socket.on("close", () => this.retirements.delete(socket));
    this.server.emit("connection", socket);
  }

  stopAccepting(): void {
    this.isStopping = true;
    for (const response of this.responses) if (!response.headersSent) response.setHeader("connection", "close");
  }

  /** Closes the idle connections. The listener closes the rest. */
  async close(): Promise<void> {
    if (this.retirements.size) await sleep(LAST_REQUEST_MS);
    this.server.close();
  }
}
