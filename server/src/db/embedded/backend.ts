import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { tryLock } from "fs-native-extensions";
import { syncFolder, syncTree } from "../../durable-files.js";
import { StartupError } from "../../errors.js";
import type { Log } from "../../log.js";
import type { Backend } from "../database.js";
import type { FromThread, ThreadOptions } from "./thread.js";
import { ThreadSocket } from "./thread-socket.js";

/**
 * Runs PGlite in a thread, and lets the ordinary pg driver talk to it, so that values and errors
 * are the same on both databases. A pool of one is the mutex for its single connection.
 */
export async function startEmbedded(dataDir: string, maintenanceSeconds: number, log: Log): Promise<Backend> {
  const lock = lockFolder(dataDir);
  const folder = join(dataDir, "database");
  let thread: Worker;
  try {
    if (!existsSync(folder)) await createCluster(dataDir, folder, maintenanceSeconds);
    thread = await startThread({ folder, maintenanceSeconds, durable: true });
  } catch (error) {
    closeSync(lock);
    throw new StartupError(`Cannot open the embedded database in ${folder}: ${(error as Error).message}`);
  }
  // With no "error" listener, a crash of the thread ends the process, and the next start recovers.
  thread.on("message", (message: FromThread) => {
    if (message.kind === "maintained") log.debug(message.done, "database maintained");
    if (message.kind === "maintenanceFailed") log.error({ err: message.error }, "database maintenance failed");
  });
  return {
    pool: {
      max: 1,
      idleTimeoutMillis: 0,
      stream: () => new ThreadSocket(thread),
      // Given, so that the PG… variables of the environment have no say.
      user: "postgres",
      database: "postgres",
      ssl: false,
    },
    async close() {
      await stopThread(thread);
      closeSync(lock);
    },
  };
}

/** PGlite has no lock, and two processes on one folder lose rows. This one ends with the process, however that ends. */
function lockFolder(dataDir: string): number {
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const file = openSync(join(dataDir, "lock"), "a", 0o600);
  if (tryLock(file)) return file;
  closeSync(file);
  throw new StartupError(
    `Another Plinth server is using ${dataDir}. Stop it, or set PLINTH_DATA_DIR to another folder.`,
  );
}

/** Aside and then renamed, so that a crash leaves no half of one; in a thread of its own, which returns the memory. */
async function createCluster(dataDir: string, folder: string, maintenanceSeconds: number): Promise<void> {
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  await stopThread(await startThread({ folder: draft, maintenanceSeconds, durable: false }));
  syncTree(draft);
  renameSync(draft, folder);
  syncFolder(dataDir);
}

async function startThread(workerData: ThreadOptions): Promise<Worker> {
  const thread = new Worker(new URL("./thread.js", import.meta.url), { workerData });
  await once(thread, "message");
  return thread;
}

async function stopThread(thread: Worker): Promise<void> {
  thread.postMessage("close");
  await once(thread, "exit");
}
