import { type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse, STATUS_CODES } from "node:http";

/** Answers a request of any method, and never throws. `rest` is the path after the route's own. */
export type Route = (rest: string, request: IncomingMessage, response: ServerResponse) => Promise<void>;

export function answerPlainly(
  response: ServerResponse,
  status: number,
  extraHeaders: OutgoingHttpHeaders = {},
  text = STATUS_CODES[status]?.toLowerCase(),
): ServerResponse {
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  };
  return response.writeHead(status, { ...headers, ...extraHeaders }).end(`${text}\n`);
}

/**
 * Returns a signal that aborts when the response's client leaves. It is created on demand, as most responses need none.
 */
export function clientOf(response: ServerResponse): { readonly signal: AbortSignal } {
  return {
    get signal() {
      if (response.closed) return AbortSignal.abort();
      const controller = new AbortController();
      response.once("close", () => response.writableFinished || controller.abort());
      return controller.signal;
    },
  };
}
