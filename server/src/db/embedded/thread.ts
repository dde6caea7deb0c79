// The embedded database's thread: PostgreSQL's wire protocol in, and out.
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { onCrash } from "./crashes.js";
import { maintain } from "./maintenance.js";
import { SyncingFs } from "./syncing-fs.js";

export interface ThreadOptions {
  folder: string;
  maintenanceSeconds: number;
  durable: boolean;
  program: WebAssembly.Module;
}

export type FromThread =
  | { kind: "ready" }
  | { kind: "crashed"; cause: string }
  | { kind: "reply"; bytes: Uint8Array }
  | { kind: "maintained"; done: { vacuumed: string[] } }
  | { kind: "maintenanceFailed"; error: unknown };

const { folder, maintenanceSeconds, durable, program } = workerData as ThreadOptions;
const send = (message: FromThread) => parentPort?.postMessage(message);

// The buffers are all written to at the start, and the operating system caches the same pages anyway.
const params = [...PGlite.defaultStartParams, "-c", "shared_buffers=32MB"];
// -F turns fsync off, and of the ways to sync, only fsync() reaches the file system.
const durableParams = [...params.filter((param) => param !== "-F"), "-c", "wal_sync_method=fsync"];
let lastComplaint: string | undefined;
const pglite = await PGlite.create({
  fs: new SyncingFs(folder),
  startParams: durable ? durableParams : params,
  pgliteWasmModule: program,
  onStderr(line) {
    lastComplaint = /\b(?:PANIC|FATAL): +(.*)/.exec(line)?.[1] ?? lastComplaint;
    return false;
  },
}).catch(crash);
onCrash(pglite, crash);

let queue = Promise.resolve();
const inTurn = (task: () => Promise<void>) => {
  queue = queue.then(task);
};

let maintenanceDue = false;
const timer = setInterval(() => {
  maintenanceDue = true;
  inTurn(maintainIfDue);
}, maintenanceSeconds * 1000);

parentPort?.on("message", (message: Uint8Array | "close") =>
  inTurn(message === "close" ? close : () => answer(message)),
);
send({ kind: "ready" });

async function answer(message: Uint8Array): Promise<void> {
  // A new connection gets the one session there is, so what the last one left must go.
  const isStartup = message[0] === 0;
  if (isStartup) {
    await pglite.exec("rollback");
    await pglite.exec("discard all");
  }
  const chunks: Uint8Array[] = [];
  await pglite.execProtocolRawStream(message, { syncToFs: false, onRawData: (bytes) => chunks.push(bytes.slice()) });
  for (const bytes of chunks) send({ kind: "reply", bytes });
  await maintainIfDue();
}

async function maintainIfDue(): Promise<void> {
  if (!maintenanceDue || pglite.closed || pglite.isInTransaction()) return;
  maintenanceDue = false;
  try {
    send({ kind: "maintained", done: await maintain(pglite, folder) });
  } catch (error) {
    send({ kind: "maintenanceFailed", error });
  }
}

/** Ends this thread alone, with nothing more written. */
function crash(error: unknown): never {
  send({ kind: "crashed", cause: lastComplaint ?? (error as Error).message ?? String(error) });
  process.exit(1);
}

async function close(): Promise<void> {
  clearInterval(timer);
  await pglite.close();
  process.exit(0);
}
