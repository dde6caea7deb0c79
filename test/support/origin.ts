import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { onTestFinished } from "vitest";

/** Returns a route that answers with a body. */
export const reply =
  (body, headers = {}, status = 200) =>
  (_request, response) =>
    response.writeHead(status, { "content-length": Buffer.byteLength(body), ...headers }).end(body);

export const status = (code, headers = {}) => reply("", headers, code);

export const redirect = (location, code = 302) => status(code, { location });

/** Returns a route that answers with each of `routes` in order, and then repeats the last. */
export function inOrder(...routes) {
  let count = 0;
  return (request, response) => serve(routes[Math.min(count++, routes.length - 1)], request, response);
}

function serve(route, request, response) {
  (typeof route === "function" ? route : reply(route))(request, response);
}

/**
 * Starts an HTTP origin on loopback. `routes`, which may be changed later, has a body or a `(request, response)`
 * handler for each path as it is sent, with or without its query. Other paths get 404. The origin stops with the test,
 * unless `forFile` is set; then the caller must call `close`. `tls` is a key and a certificate.
 */
export async function startOrigin(
  routes = {},
  { forFile = false, tls = undefined, address = "127.0.0.1", port: wanted = 0 } = {},
) {
  const requests = [];
  const handle = (request, response) => {
    const { method, url: path, headers } = request;
    requests.push({ method, path, headers });
    serve(routes[path] ?? routes[path.split("?")[0]] ?? status(404), request, response);
  };
  const server = tls ? createSecureServer(tls, handle) : createServer(handle);
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket));
  await once(server.listen(wanted, address), "listening");
  const { port } = server.address();
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  if (!forFile) onTestFinished(close);
  const host = `${address}:${port}`;
  const url = (path = "/") => `${tls ? "https" : "http"}://${host}${path}`;
  return { server, port, host, url, routes, requests, sockets, close };
}
