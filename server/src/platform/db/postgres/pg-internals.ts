// Every use of the pg driver beyond its documented API. test/platform/db/pg-internals.unit.test.ts fails if it changes.
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import pg from "pg";

/** The message of pg's error when the server answers that it has no TLS. That error has no code. */
export const NO_TLS_MESSAGE = "The server does not support SSL connections";

export const socketOf = (client: pg.ClientBase) => (client as pg.Client).connection.stream as Socket;

/** Returns the key that the server, or a pooler in its place, gave the client for cancelling its statements. */
export const cancelKeyOf = (client: pg.ClientBase) => client as unknown as { processID: number; secretKey: number };

/**
 * Runs a query after other work that is sent with it, in one implicit transaction: closing some prepared statements,
 * and then running one that is prepared already and returns no rows.
 */
export function queryAfter(
  client: pg.Client,
  { close, first }: { close: string[]; first: { name: string; values: string[] } },
  config: pg.QueryConfig,
): Promise<pg.QueryResult> {
  return new Promise((resolve, reject) => {
    const query = new pg.Query({ ...config, queryMode: "extended" } as pg.QueryConfig, (error, results) =>
      error ? reject(error) : resolve((results as unknown as pg.QueryResult[])[1] as pg.QueryResult),
    );
    const submit = query.submit.bind(query);
    query.submit = (connection) => {
      connection.stream.cork();
      for (const name of close) {
        connection.close({ type: "S", name }, true);
        delete (connection as unknown as { parsedStatements: Record<string, string> }).parsedStatements[name];
      }
      connection.bind({ statement: first.name, values: first.values }, true);
      connection.execute({}, true);
      const failure = submit(connection);
      connection.stream.uncork();
      return failure;
    };
    client.query(query);
  });
}

/** The part of `net.Socket` that pg calls on a custom `stream`. A subclass pushes the server's replies. */
export abstract class PgSocket extends Duplex {
  /** Must emit "connect", or destroy the stream. */
  abstract connect(): void;

  /** pg corks the messages of one query, so they arrive here together. */
  protected abstract send(messages: Buffer): void;

  setNoDelay(): void {}

  ref(): void {}

  override _read(): void {}

  override _writev(chunks: { chunk: Buffer }[], done: () => void): void {
    this.send(Buffer.concat(chunks.map(({ chunk }) => chunk)));
    done();
  }
}
