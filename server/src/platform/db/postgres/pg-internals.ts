// What Plinth needs from a pg client beyond its documented API. The PostgreSQL tests in test/db fail if it changes.
import type { Socket } from "node:net";
import type pg from "pg";

export const socketOf = (client: pg.ClientBase) => (client as pg.Client).connection.stream as Socket;

/** What the server, or a pooler in its place, gave the client to cancel its statements with. */
export function cancelKeyOf(client: pg.ClientBase): { processID: number; secretKey: number } {
  const { processID, secretKey } = client as unknown as { processID: number; secretKey: number };
  return { processID, secretKey };
}
