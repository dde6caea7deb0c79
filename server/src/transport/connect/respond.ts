// Ends a response, also when the client is still sending.
//
// Many HTTP/1.1 clients send their whole body before they read, and would see only a reset if the connection closed
// under them. So the rest of a refused request is read and dropped for a while, and only then is it cut off.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";

const LINGER_MS = 5000;

/** Sends a whole response. `headers` is completed in place. */
export function respond(
  response: ServerResponse,
  status: number,
  headers: OutgoingHttpHeaders,
  body: Uint8Array,
): void {
  const request = response.req;
  headers["content-length"] = body.length;
  response.writeHead(status, headers);
  if (request.readableEnded || request.httpVersionMajor > 1) endResponse(response, body);
  else {
    // The client has all of the response now. Node would close the connection at `end`, if it is not to be kept alive.
    response.write(body);
    dropRest(request.once("end", () => response.end()));
  }
}

/** Sends the last bytes of a response whose headers are written. */
export function endResponse(response: ServerResponse, last: Uint8Array): void {
  response.end(last);
  if (!response.req.readableEnded) dropRest(response.req);
}

function dropRest(request: IncomingMessage): void {
  const timer = setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
  request.once("close", () => clearTimeout(timer)).resume();
}
