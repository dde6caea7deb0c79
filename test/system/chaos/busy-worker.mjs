// This script stands in for a server or, given an argument, for its worker in a task that yields only after a minute.
import { fork } from "node:child_process";
import { writeSync } from "node:fs";
import { startMonitor } from "../../../server/dist/platform/workers/monitor.js";

if (process.argv[2]) {
  startMonitor(process.ppid);
  writeSync(1, String(process.pid));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
} else fork(new URL(import.meta.url), ["worker"], { stdio: ["ignore", "inherit", "ignore", "ipc", "ignore", "pipe"] });
