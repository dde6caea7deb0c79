import { connect } from "node:net";
import type pg from "pg";
import { cancelKeyOf, socketOf } from "./pg-internals.js";

const CANCEL_REQUEST_CODE = 80_877_102;
const TIMEOUT_MS = 2000;

/**
 * Asks PostgreSQL to stop whatever `client` is running, by the protocol's CancelRequest. That needs no login and no
 * free connection, and a pooler passes it on. Nothing tells whether it had an effect, so it never fails.
 */
export function sendCancelRequest(client: pg.Client): Promise<void> {
  const { processID, secretKey } = cancelKeyOf(client);
  const request = Buffer.alloc(16);
  for (const [index, value] of [request.length, CANCEL_REQUEST_CODE, processID, secretKey].entries()) {
    request.writeInt32BE(value, 4 * index);
  }
  // The host's name may lead to another server by now, so the address is the open connection's.
  const address = client.host.startsWith("/")
    ? { path: `${client.host}/.s.PGSQL.${client.port}` }
    : { host: socketOf(client).remoteAddress ?? client.host, port: client.port };
  return new Promise((resolve) => {
    const socket = connect({ ...address, timeout: TIMEOUT_MS }).unref();
    socket.on("timeout", () => socket.destroy());
    socket.on("error", () => {});
    socket.on("close", () => resolve());
    // The server closes the connection once it has acted. PgBouncer drops a request whose sender closes first.
    socket.resume().write(request);
  });
}
