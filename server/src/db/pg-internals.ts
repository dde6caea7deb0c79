// What Plinth needs from a pg client beyond its documented API. test/db/cancel.postgres.test.ts fails if it changes.
import type { Socket } from "node:net";
import type pg from "pg";

export const socketOf = (client: pg.Client) => client.connection.stream as Socket;

/** What the server, or a pooler in its place, gave the client to cancel its statements with. */
export function cancelKeyOf(client: pg.Client): { processID: number; secretKey: number } {
  const { processID, secretKey } = client as unknown as { processID: number; secretKey: number };
  return { processID, secretKey };
}
