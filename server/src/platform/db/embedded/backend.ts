import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { tryLock } from "fs-native-extensions";
import pg from "pg";
import { StartupError } from "../../../api/errors.js";
import { hasCode, syncFolder, syncTree } from "../../files/durable-files.js";
import type { Log } from "../../telemetry/log.js";
import type { Backend } from "../database.js";
import { QUERY_TIME_LIMIT_MS } from "../failures.js";
import { beginStartup, currentAccess } from "./reserve-access.js";
import { Supervisor } from "./supervisor.js";
import { Switches } from "./switches.js";
import type { ThreadOptions } from "./thread.js";
import { ThreadSocket } from "./thread-socket.js";

/**
 * Runs PGlite in a thread, and lets the ordinary pg driver talk to it, so that values and errors
 * are the same on both databases. A pool of one is the mutex for its single connection.
 */
export async function startEmbedded(dataDir: string, maintenanceSeconds: number, log: Log): Promise<Backend> {
  const lock = lockFolder(dataDir);
  const folder = join(dataDir, "database");
  const access = new Int32Array(new SharedArrayBuffer(4));
  const switches = new Switches();
  const options = {
    folder,
    maintenanceSeconds,
    durable: true,
    program: await compileProgram(),
    access,
    timeLimitMs: QUERY_TIME_LIMIT_MS,
    switchMemory: switches.memory,
  };
  beginStartup();
  const supervisor = new Supervisor(options, log);
  try {
    if (!existsSync(folder)) await createCluster(dataDir, options, log);
    await supervisor.open();
  } catch (error) {
    closeSync(lock);
    throw new StartupError(`Cannot open the embedded database in ${folder}: ${(error as Error).message}`);
  }
  return {
    pool: {
      max: 1,
      Client: clientReporting(access),
      idleTimeoutMillis: 0,
      stream: () => new ThreadSocket(supervisor.thread, switches),
      // Given, so that the PG… variables of the environment have no say.
      user: "postgres",
      database: "postgres",
      ssl: false,
    },
    switches,
    async close() {
      await supervisor.close();
      closeSync(lock);
    },
  };
}

/** A client that tells the database's thread, with each query, what access that query has to the disk reserve. */
function clientReporting(access: Int32Array): typeof pg.Client {
  return class extends pg.Client {
    override query(...args: unknown[]): never {
      Atomics.store(access, 0, currentAccess());
      return Reflect.apply(super.query, this, args) as never;
    }
  };
}

/** Once, for all the threads that will run it. */
async function compileProgram(): Promise<WebAssembly.Module> {
  // By default V8 optimises code that runs only at the start, which costs more than the start itself.
  setFlagsFromString("--wasm-tiering-budget=50000000");
  return WebAssembly.compile(await readFile(new URL("pglite.wasm", import.meta.resolve("@electric-sql/pglite"))));
}

/** PGlite has no lock, and two processes on one folder lose rows. This one ends with the process, however that ends. */
function lockFolder(dataDir: string): number {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  // Windows locks only a file that is open for reading or writing, and appending counts as neither.
  const file = openSync(join(dataDir, "lock"), "a+", 0o600);
  try {
    if (tryLock(file)) return file;
  } catch (error) {
    // On Windows, the library throws this for a lock that is held.
    if (!hasCode(error, "EBUSY")) throw error;
  }
  closeSync(file);
  throw new StartupError(
    `Another Plinth server is using ${dataDir}. Stop it, or set PLINTH_DATA_DIR to another folder.`,
  );
}

/** Aside and then renamed, so that a crash leaves no half of one; in a thread of its own, which returns the memory. */
async function createCluster(dataDir: string, options: ThreadOptions, log: Log): Promise<void> {
  const { folder } = options;
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  const supervisor = new Supervisor({ ...options, folder: draft, durable: false }, log);
  await supervisor.open();
  await supervisor.close();
  syncTree(draft);
  renameSync(draft, folder);
  syncFolder(dataDir);
}
