import { Worker } from "node:worker_threads";

const WATCH = `
  const { workerData: parent } = require("node:worker_threads");
  setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 250);
`;

/**
 * Ends this child process when the server has died, and with it the job's time limit. It takes a thread, as a job
 * that never yields would not hear that the channel has closed.
 */
export function endWithParent(parent: number): void {
  new Worker(WATCH, { eval: true, execArgv: [], workerData: parent }).unref();
}
