// Each child process has a monitor thread, which runs even while a task blocks the main thread. It ends the child when
// the server has died, and reports the child's resident memory to the server, which enforces the memory budget.
import { Worker } from "node:worker_threads";

/** The child's file descriptor for its reports. Each report is a line with a number of bytes. */
export const MEMORY_PIPE = 5;
/** A task can fill about 40 MB in this time. */
const INTERVAL_MS = 20;
const REPORTED_CHANGE_BYTES = 8 * 2 ** 20;

const MONITOR = `
  const { writeSync } = require("node:fs");
  const { parent, reported: initial } = require("node:worker_threads").workerData;
  const end = () => process.kill(process.pid, "SIGKILL");
  let reported = initial;
  function report() {
    try {
      writeSync(${MEMORY_PIPE}, reported + "\\n");
    } catch {
      end();
    }
  }
  report();
  setInterval(() => {
    if (process.ppid !== parent) end();
    const bytes = process.memoryUsage.rss();
    if (Math.abs(bytes - reported) < ${REPORTED_CHANGE_BYTES}) return;
    reported = bytes;
    report();
  }, ${INTERVAL_MS});
`;

/** Call it before the first task, as the first report is the child's memory at rest. */
export function startMonitor(parent: number): void {
  const workerData = { parent, reported: process.memoryUsage.rss() };
  new Worker(MONITOR, { eval: true, execArgv: [], workerData }).unref();
}
