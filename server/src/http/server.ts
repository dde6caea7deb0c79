import { once } from "node:events";
import {
  createServer,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
  STATUS_CODES,
} from "node:http";
import type { AddressInfo } from "node:net";
import { StartupError } from "../errors.js";
import type { Address } from "../settings-reader.js";

export interface HttpServer {
  address: Address;
  stop(): Promise<void>;
}

/** Answers a GET or a HEAD, and never throws. `rest` is the path after the route's own. */
export type Route = (rest: string, request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Longer than load balancers keep an idle connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 75_000;
/** A browser that neither sends nor reads for so long is dropped. */
const SILENCE_MS = 120_000;

/** How this machine reaches an address that is listened on. */
export const urlOf = ({ host, port }: Address): string =>
  `http://${["0.0.0.0", "[::]"].includes(host) ? "localhost" : host}:${port}`;

export function answerPlainly(
  response: ServerResponse,
  status: number,
  more: OutgoingHttpHeaders = {},
): ServerResponse {
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  };
  return response.writeHead(status, { ...headers, ...more }).end(`${STATUS_CODES[status]?.toLowerCase()}\n`);
}

/** The HTTP side: `routes` by the start of their paths, and `/healthz` for probes that do not speak gRPC. */
export async function listenHttp(
  { host, port }: Address,
  routes: Record<string, Route>,
  shutdownSeconds: number,
): Promise<HttpServer> {
  function answer(request: IncomingMessage, response: ServerResponse): void {
    const [path = ""] = (request.url ?? "").split("?");
    const start = Object.keys(routes).find((candidate) => path.startsWith(candidate));
    if (!start && path !== "/healthz") answerPlainly(response, 404);
    else if (request.method !== "GET" && request.method !== "HEAD")
      answerPlainly(response, 405, { allow: "GET, HEAD" });
    else if (start) void routes[start]?.(path.slice(start.length), request, response);
    else answerPlainly(response, 200);
  }
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    if (response.socket) answer(request, response);
    // A pipelined request waits for its turn. Until then it is not told if the connection closes, and would keep its file open.
    else response.once("socket", () => setImmediate(answer, request, response));
  });
  server.setTimeout(SILENCE_MS);
  server.listen(port, host.replace(/^\[|\]$/g, ""));
  await once(server, "listening").catch((error: Error) => {
    throw new StartupError(`Cannot listen on ${host}:${port} (PLINTH_HTTP_ADDRESS): ${error.message}`);
  });
  return {
    address: { host, port: (server.address() as AddressInfo).port },
    async stop() {
      const closed = once(server.close(), "close");
      // Answers under way may finish; their connections are closed as they fall idle.
      const closer = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), shutdownSeconds * 1000);
      await closed;
      clearInterval(closer);
      clearTimeout(deadline);
    },
  };
}
