// Stands for a worker, with tasks that take more memory than they say.
import { serveTasks } from "../../../server/dist/platform/workers/serve-tasks.js";

const kept = [];

serveTasks({
  pid: async () => process.pid,
  echo: async (input) => input,
  allocate: async () => new ArrayBuffer(2 ** 52),
  /** It blocks its thread throughout. */
  async fill({ mebibytes, holdMs = 0 }) {
    for (let count = 0; count < mebibytes; count++) kept.push(Buffer.alloc(2 ** 20, 1));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, holdMs);
    return process.pid;
  },
  fail: async () => JSON.parse("{"),
});
