// A test server runs in a process of its own (child.ts), so that a test runner's mocks, fake timers and module loader
// do not reach it.
import { fork } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { connect, type Plinth } from "#sdk";
import { createMailbox, type Mailbox } from "./mailbox.js";
import type { ChildMessage } from "./messages.js";

export interface TestServerOptions {
  /** Settings by their variables' names, such as `{ PLINTH_FETCH_ALLOW: "127.0.0.1:3000" }`. */
  settings?: Record<`PLINTH_${string}`, string>;
}

export interface TestServer {
  /** The API address, as "127.0.0.1:port". */
  address: string;
  /** The root key. */
  key: string;
  /** The URL of the public HTTP address, which serves images. */
  httpUrl: string;
  /** A client with the root key, on the site "default". */
  plinth: Plinth;
  mailbox: Mailbox;
  /** Stops the server, and removes its data. It may be called again. */
  stop(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** The server gets only these of the test's variables. NODE_OPTIONS is left out, as it can load a `.env` file. */
const INHERITED = /^(PATH|HOME|TE?MP|TMPDIR|SYSTEMROOT|LD_LIBRARY_PATH|NODE_EXTRA_CA_CERTS)$/i;
/** These settings would reach real data or real mail, or cut off the client. */
const FIXED = /^PLINTH_(DATA_DIR|DATABASE_URL|S3_.*|SMTP_.*|GRPC_ADDRESS|GRPC_TLS_.*|ROOT_KEY)$/;

/**
 * Starts an empty Plinth on free loopback ports, with its data in a temporary folder. It catches all mail, and ignores
 * the environment's settings. It does not keep this process alive, and ends with it.
 *
 * @example
 * await using server = await startTestServer();
 * await server.plinth.pages.sendMail(message);
 * const { links } = await server.mailbox.waitFor("ann@example.com");
 */
export async function startTestServer({ settings = {}, ...others }: TestServerOptions = {}): Promise<TestServer> {
  checkOptions(settings, others);
  const [key, folder] = [randomBytes(32).toString("hex"), join(tmpdir(), `plinth-test-server-${randomUUID()}`)];
  const child = fork(fileURLToPath(new URL("./child.js", import.meta.url)), {
    env: {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
      PLINTH_HTTP_ADDRESS: "127.0.0.1:0",
      PLINTH_LOG_LEVEL: "error",
      PLINTH_SHUTDOWN_SECONDS: "0",
      // Other tests keep the cores busy, and would starve workers of a low priority.
      PLINTH_WORKER_NICENESS: "0",
      ...settings,
      PLINTH_GRPC_ADDRESS: "127.0.0.1:0",
      PLINTH_DATA_DIR: folder,
      PLINTH_ROOT_KEY: key,
    },
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
    // In a process group of its own, the server outlives a kill of the test's group for long enough to remove its data.
    detached: true,
  });
  const exited = new Promise((resolve) =>
    child.on("exit", (code, signal) => resolve(signal ?? code)).on("error", resolve),
  );

  const flushes: (() => void)[] = [];
  async function flush(): Promise<void> {
    child.channel?.ref();
    await Promise.race([exited, new Promise<void>((done) => flushes.push(done) && child.send({}, () => {}))]);
    if (!flushes.length) child.channel?.unref();
  }
  const { mailbox, add } = createMailbox(flush);

  async function end(): Promise<void> {
    child.ref();
    if (child.connected) child.disconnect();
    await exited;
    // A server that was killed has left its folder.
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  const started = await new Promise<ChildMessage & { type: "serving" | "failed" }>((resolve) => {
    child.on("message", (message: ChildMessage) => {
      if (message.type === "mail") add(message.mail);
      else if (message.type === "flushed") flushes.shift()?.();
      else resolve(message);
    });
    // Unlike "exit", this event follows the last message.
    child.on("disconnect", async () => resolve({ type: "failed", problem: `Its process ended (${await exited}).` }));
    child.on("error", ({ message }) => resolve({ type: "failed", problem: message }));
  });
  if (started.type === "failed") {
    await end();
    throw new Error(`The test server cannot start. ${started.problem}`);
  }
  child.unref();
  child.channel?.unref();

  const { address, httpUrl } = started;
  const plinth = connect({ address, key });
  function stop(): Promise<void> {
    plinth.close();
    return end();
  }
  return { address, key, httpUrl, plinth, mailbox, stop, [Symbol.asyncDispose]: stop };
}

function checkOptions(settings: object, others: object): void {
  const [other] = Object.keys(others);
  if (other) throw new TypeError(`startTestServer() has no option "${other}"; its only option is "settings"`);
  for (const name of Object.keys(settings)) {
    if (!/^PLINTH_[A-Z\d_]+$/.test(name)) throw new TypeError(`"${name}" is not a setting, such as PLINTH_MAIL_FROM`);
    if (FIXED.test(name))
      throw new TypeError(`${name} cannot be set: a test server has its own address, key, storage and mailbox`);
  }
}
