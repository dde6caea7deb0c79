import pg from "pg";
import { expect, test } from "vitest";
import {
  cancelKeyOf,
  NO_TLS_MESSAGE,
  PgSocket,
  socketOf,
} from "../../../server/dist/platform/db/postgres/pg-internals.js";

const message = (type, ...body) => Buffer.from([type.charCodeAt(0), 0, 0, 0, 4 + body.length, ...body]);
const READY = message("Z", "I".charCodeAt(0));
/** The server accepts the login, and gives the process id 7 and the secret key 9. */
const WELCOME = Buffer.concat([message("R", 0, 0, 0, 0), message("K", 0, 0, 0, 7, 0, 0, 0, 9), READY]);

/** Answers each write with the next of its replies. */
class ScriptedSocket extends PgSocket {
  writes = [];

  constructor(...replies) {
    super();
    this.replies = replies;
  }

  connect() {
    process.nextTick(() => this.emit("connect"));
  }

  send(messages) {
    this.writes.push(messages);
    setImmediate(() => this.push(this.replies.shift()));
  }
}

const configFor = (socket, ssl = false) => ({ stream: () => socket, user: "ann", ssl, sslnegotiation: "postgres" });

test("a client's socket and cancel key can be read", async () => {
  const socket = new ScriptedSocket(WELCOME);
  const client = new pg.Client(configFor(socket));
  await client.connect();
  const { processID, secretKey } = cancelKeyOf(client);
  expect([processID, secretKey]).toEqual([7, 9]);
  expect(socketOf(client)).toBe(socket);
});

test("a pool reuses a custom socket, and writes each query's messages at once", async () => {
  const socket = new ScriptedSocket(WELCOME, READY, READY);
  const pool = new pg.Pool({ ...configFor(socket), idleTimeoutMillis: 0 });
  for (const value of [1, 2]) await pool.query("select $1", [value]);
  const [parse, sync] = ["P", message("S").toString()];
  const queries = socket.writes.slice(1).map(String);
  expect(queries.map((text) => text.startsWith(parse) && text.endsWith(sync))).toEqual([true, true]);
});

test("a server without TLS is known by the error's message", async () => {
  const client = new pg.Client(configFor(new ScriptedSocket(Buffer.from("N")), true));
  await expect(client.connect()).rejects.toMatchObject({ message: NO_TLS_MESSAGE });
});
