// The embedded database is PGlite in a thread. The ordinary pg driver talks to it, so values and errors are the same as
// on PostgreSQL. A pool of one is the mutex for its single connection.
import { closeSync, existsSync, mkdirSync, openSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { tryLock } from "fs-native-extensions";
import pg from "pg";
import { StartupError } from "../../../api/errors.js";
import { hasCode } from "../../../lib/has-code.js";
import { createFolderAtomically } from "../../files/atomic-write.js";
import type { Log } from "../../telemetry/log.js";
import type { Backend } from "../connections/backend.js";
import { QUERY_TIME_LIMIT_MS } from "../errors.js";
import { wasmUrl } from "./pglite-internals.js";
import { beginStartup, currentReserveAccess } from "./reserve-access.js";
import { SharedFlags } from "./shared-flags.js";
import { Supervisor } from "./supervisor.js";
import type { ThreadOptions } from "./thread-messages.js";
import { ThreadSocket } from "./thread-socket.js";

export async function startEmbedded(dataDir: string, maintenanceSeconds: number, log: Log): Promise<Backend> {
  const lock = lockFolder(dataDir);
  const folder = join(dataDir, "database");
  const flags = new SharedFlags();
  const options = {
    folder,
    maintenanceSeconds,
    durable: true,
    wasm: await compileWasm(),
    timeLimitMs: QUERY_TIME_LIMIT_MS,
    flagCells: flags.cells,
  };
  beginStartup();
  const supervisor = new Supervisor(options, log);
  try {
    if (!existsSync(folder)) await createCluster(options, log);
    await supervisor.open();
  } catch (error) {
    closeSync(lock);
    throw new StartupError(`Cannot open the embedded database in ${folder}: ${(error as Error).message}`);
  }
  return {
    pool: {
      max: 1,
      Client: reserveAwareClient(flags),
      idleTimeoutMillis: 0,
      stream: () => new ThreadSocket(supervisor.thread, flags),
      // These are explicit, so that the PG… variables of the environment have no effect.
      user: "postgres",
      database: "postgres",
      ssl: false,
    },
    flags,
    async close() {
      await supervisor.close();
      closeSync(lock);
    },
  };
}

/** Returns a client class that tells the database's thread, with each query, what access that query has to the disk reserve. */
function reserveAwareClient(flags: SharedFlags): typeof pg.Client {
  return class extends pg.Client {
    override query(...args: unknown[]): never {
      flags.set("reserveAccess", currentReserveAccess());
      return Reflect.apply(super.query, this, args) as never;
    }
  };
}

/** Compiles PGlite once, for all the threads that will run it. */
async function compileWasm(): Promise<WebAssembly.Module> {
  // By default V8 optimises code that runs only at the start, which costs more than the start itself.
  setFlagsFromString("--wasm-tiering-budget=50000000");
  return WebAssembly.compile(await readFile(wasmUrl()));
}

/** PGlite has no lock, and two processes on one folder lose rows. This lock ends with the process, even in a crash. */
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

/** Creates the cluster atomically, so that a crash leaves no partial one. Its own thread frees the memory. */
function createCluster(options: ThreadOptions, log: Log): Promise<void> {
  return createFolderAtomically(options.folder, async (folder) => {
    const supervisor = new Supervisor({ ...options, folder, durable: false }, log);
    await supervisor.open();
    await supervisor.close();
  });
}
