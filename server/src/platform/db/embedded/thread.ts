// The embedded database's thread: PostgreSQL's wire protocol in, and out.
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { onCrash } from "./crashes.js";
import { DiskReserve } from "./disk-reserve.js";
import { Interrupts } from "./interrupts.js";
import { Maintenance, repayReserve } from "./maintenance.js";
import { ownWritesSwitch } from "./own-writes.js";
import { Switches } from "./switches.js";
import { SyncingFs } from "./syncing-fs.js";

export interface ThreadOptions {
  folder: string;
  maintenanceSeconds: number;
  durable: boolean;
  program: WebAssembly.Module;
  timeLimitMs: number;
  switchMemory: SharedArrayBuffer;
  /** Holds the access that the next query has to the disk reserve. */
  access: Int32Array;
}

export type FromThread =
  | { kind: "ready" }
  | { kind: "crashed"; cause: string }
  | { kind: "reply"; bytes: Uint8Array }
  | { kind: "maintained"; done: { vacuumed: string[] } }
  | { kind: "maintenanceFailed"; error: unknown };

const { folder, maintenanceSeconds, durable, program, access, timeLimitMs, switchMemory } = workerData as ThreadOptions;
const send = (message: FromThread) => parentPort?.postMessage(message);
const switches = new Switches(switchMemory);
const interrupts = new Interrupts(switches);

// The buffers are all written to at the start, and the operating system caches the same pages anyway.
const settings = ["shared_buffers=32MB", `statement_timeout=${timeLimitMs}`, "track_io_timing=on"];
const params = [...PGlite.defaultStartParams, ...settings.flatMap((setting) => ["-c", setting])];
// -F turns fsync off, and of the ways to sync, only fsync() reaches the file system.
const durableParams = [...params.filter((param) => param !== "-F"), "-c", "wal_sync_method=fsync"];
const reserve = durable ? new DiskReserve(folder) : undefined;
let lastComplaint: string | undefined;
const pglite = await PGlite.create({
  fs: new SyncingFs(folder, reserve),
  startParams: durable ? durableParams : params,
  pgliteWasmModule: program,
  extensions: { interrupts: interrupts.extension },
  onStderr(line) {
    lastComplaint = /\b(?:PANIC|FATAL): +(.*)/.exec(line)?.[1] ?? lastComplaint;
    return false;
  },
}).catch(crash);
onCrash(pglite, crash);
const hideOwnWrites = ownWritesSwitch(pglite);

let queue = Promise.resolve();
const inTurn = (task: () => Promise<void>) => {
  queue = queue.then(task);
};

const maintenance = new Maintenance({ pglite, reserve, seconds: maintenanceSeconds, inTurn, send });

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
  reserve?.beginQuery(Atomics.load(access, 0));
  hideOwnWrites(switches.hidesOwnWrites);
  await interrupts.during(() =>
    pglite.execProtocolRawStream(message, { syncToFs: false, onRawData: (bytes) => chunks.push(bytes.slice()) }),
  );
  hideOwnWrites(false);
  reserve?.endQuery();
  for (const bytes of chunks) send({ kind: "reply", bytes });
  await repayReserve(pglite, reserve).catch(crash);
  await maintenance.stepIfDue();
}

/** Ends this thread alone, with nothing more written. */
function crash(error: unknown): never {
  send({ kind: "crashed", cause: lastComplaint ?? (error as Error).message ?? String(error) });
  process.exit(1);
}

async function close(): Promise<void> {
  maintenance.stop();
  await pglite.close();
  reserve?.refill();
  process.exit(0);
}
