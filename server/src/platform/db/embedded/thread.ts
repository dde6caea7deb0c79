// The embedded database's thread. It runs PGlite, and answers messages of PostgreSQL's wire protocol one at a time.
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";
import { NodeFS } from "@electric-sql/pglite/nodefs";
import { DiskReserve } from "./disk-reserve.js";
import { fileHooks } from "./file-hooks.js";
import { Interrupts } from "./interrupts.js";
import { Maintenance, repayReserve } from "./maintenance.js";
import { cancelStatement, clockExtension, fileExtension, onCrash, ownWritesToggle } from "./pglite-internals.js";
import { SharedFlags } from "./shared-flags.js";
import type { ThreadMessage, ThreadOptions } from "./thread-messages.js";

const { folder, maintenanceSeconds, durable, wasm, timeLimitMs, flagCells } = workerData as ThreadOptions;
const send = (message: ThreadMessage) => parentPort?.postMessage(message);
const flags = new SharedFlags(flagCells);
const interrupts = new Interrupts(() => {
  if (flags.get("cancelRequested")) cancelStatement(pglite);
});

// The buffer pool is small, as all of it is touched at the start, and the operating system caches the same pages anyway.
const settings = ["shared_buffers=32MB", `statement_timeout=${timeLimitMs}`, "track_io_timing=on"];
const params = [...PGlite.defaultStartParams, ...settings.flatMap((setting) => ["-c", setting])];
// -F turns fsync off, and of the ways to sync, only fsync() reaches the file system.
const durableParams = [...params.filter((param) => param !== "-F"), "-c", "wal_sync_method=fsync"];
const reserve = durable ? new DiskReserve(folder) : undefined;
let lastFatalMessage: string | undefined;
const pglite = await PGlite.create({
  fs: new NodeFS(folder),
  startParams: durable ? durableParams : params,
  pgliteWasmModule: wasm,
  extensions: { clock: clockExtension(interrupts), files: fileExtension(fileHooks(reserve)) },
  onStderr(line) {
    lastFatalMessage = /\b(?:PANIC|FATAL): +(.*)/.exec(line)?.[1] ?? lastFatalMessage;
    return false;
  },
}).catch(crash);
onCrash(pglite, crash);
const hideOwnWrites = ownWritesToggle(pglite);

let queue = Promise.resolve();
const enqueue = (task: () => Promise<void>) => {
  queue = queue.then(task);
};

const maintenance = new Maintenance({ pglite, reserve, seconds: maintenanceSeconds, enqueue, send });

parentPort?.on("message", (message: Uint8Array | "close") =>
  enqueue(message === "close" ? close : () => answer(message)),
);
send({ kind: "ready" });

async function answer(message: Uint8Array): Promise<void> {
  // A new connection gets PGlite's only session, so the state that the previous one left is discarded.
  const isStartup = message[0] === 0;
  if (isStartup) {
    await pglite.exec("rollback");
    await pglite.exec("discard all");
  }
  const chunks: Uint8Array[] = [];
  reserve?.beginQuery(flags.get("reserveAccess"));
  hideOwnWrites(Boolean(flags.get("hideOwnWrites")));
  await interrupts.during(() =>
    pglite.execProtocolRawStream(message, { syncToFs: false, onRawData: (bytes) => chunks.push(bytes.slice()) }),
  );
  hideOwnWrites(false);
  reserve?.endQuery();
  for (const bytes of chunks) send({ kind: "reply", bytes });
  await repayReserve(pglite, reserve).catch(crash);
  await maintenance.stepIfDue();
}

/** Ends this thread, not the process, without writing anything more. */
function crash(error: unknown): never {
  send({ kind: "crashed", cause: lastFatalMessage ?? (error as Error).message ?? String(error) });
  process.exit(1);
}

async function close(): Promise<void> {
  maintenance.stop();
  await pglite.close();
  reserve?.refill();
  process.exit(0);
}
