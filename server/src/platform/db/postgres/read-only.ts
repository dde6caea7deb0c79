import pg from "pg";

const READ_ONLY_TRANSACTION = "25006";

class ReadOnlyServer extends Error {
  constructor() {
    super("it is read-only: a standby, or one with default_transaction_read_only on");
  }
}

/** A connection to a server that takes no writes is of no use, and after a failover its reads would be stale too. */
export async function checkWritable(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query("show transaction_read_only");
  if (rows[0]?.transaction_read_only === "on") throw new ReadOnlyServer();
}

/** Tells whether an error shows that the server takes no writes. */
export function meansReadOnly(error: unknown): boolean {
  return error instanceof ReadOnlyServer || (error instanceof pg.DatabaseError && error.code === READ_ONLY_TRANSACTION);
}
