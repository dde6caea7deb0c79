import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { StartupError } from "../../api/errors.js";
import { answerPlainly, type Route } from "../../api/route.js";
import type { Address } from "../../platform/settings/reader.js";
import type { Certificate } from "../tls/certificate.js";

export interface HttpListener {
  address: Address;
  /** The setting that gave the address. */
  variable: string;
  certificate: Certificate | undefined;
}

export interface HttpServer {
  address: Address;
  scheme: "http" | "https";
  stop(): Promise<void>;
}

/** This is longer than load balancers keep an idle connection, so that they are the ones to close it. */
export const KEEP_ALIVE_MS = 75_000;
/** A client that neither sends nor reads for this long is dropped. */
export const IDLE_TIMEOUT_MS = 120_000;

const API_PATH = /^\/(plinth\.v1\.|openapi\.json$)/;
const WRONG_PORT = "not found: this address serves images, and the API is at PLINTH_GRPC_ADDRESS";

/** Returns the URL at which this machine reaches the server. */
export const urlOf = ({ scheme, address: { host, port } }: HttpServer): string =>
  `${scheme}://${["0.0.0.0", "[::]"].includes(host) ? "localhost" : host}:${port}`;

function createHttpServer(certificate: Certificate | undefined): Server {
  const options = { keepAliveTimeout: KEEP_ALIVE_MS };
  if (!certificate) return createServer(options);
  const server = createSecureServer({ ...options, ...certificate.serverOptions, ...certificate.pems });
  certificate.onRenewal((pems) => server.setSecureContext(pems));
  return server;
}

/**
 * Makes a pipelined request wait for its socket. Before that it is not told if the connection closes, and would keep
 * what it holds, such as an open file.
 */
export const inTurn =
  (answer: RequestListener): RequestListener =>
  (request, response) => {
    if (response.socket) answer(request, response);
    else response.once("socket", () => setImmediate(() => response.closed || answer(request, response)));
  };

/** Serves `routes` by path prefix, and `/healthz` and `/readyz` for probes that do not speak gRPC. */
export async function listenHttp(
  { address: { host, port }, variable, certificate }: HttpListener,
  routes: Record<string, Route>,
  isReady: () => Promise<boolean>,
  drainSeconds: number,
): Promise<HttpServer> {
  const sockets = new Set<Socket>();
  let openResponses = 0;
  const onResponseClosed = () => openResponses--;
  function answer(request: IncomingMessage, response: ServerResponse): void {
    openResponses++;
    response.on("close", onResponseClosed);
    const [path = ""] = (request.url ?? "").split("?");
    const prefix = Object.keys(routes).find((candidate) => path.startsWith(candidate));
    if (prefix) void routes[prefix]?.(path.slice(prefix.length), request, response);
    else if (API_PATH.test(path)) answerPlainly(response, 404, {}, WRONG_PORT);
    else if (path !== "/healthz" && path !== "/readyz") answerPlainly(response, 404);
    else if (request.method !== "GET" && request.method !== "HEAD")
      answerPlainly(response, 405, { allow: "GET, HEAD" });
    else if (path === "/readyz") void isReady().then((ready) => answerPlainly(response, ready ? 200 : 503));
    else answerPlainly(response, 200);
  }
  const server = createHttpServer(certificate).on("request", inTurn(answer));
  server.on("connection", (socket: Socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  server.setTimeout(IDLE_TIMEOUT_MS);
  server.listen(port, host.replace(/^\[|\]$/g, ""));
  await once(server, "listening").catch((error: Error) => {
    throw new StartupError(`Cannot listen on ${host}:${port} (${variable}): ${error.message}`);
  });
  return {
    address: { host, port: (server.address() as AddressInfo).port },
    scheme: certificate ? "https" : "http",
    async stop() {
      const closed = once(server.close(), "close");
      // Responses under way may finish. Node does not count a connection as idle before its first whole request.
      const deadline = performance.now() + drainSeconds * 1000;
      const closer = setInterval(() => {
        if (openResponses && performance.now() < deadline) server.closeIdleConnections();
        else for (const socket of sockets) socket.destroy();
      }, 50);
      await closed;
      clearInterval(closer);
    },
  };
}
