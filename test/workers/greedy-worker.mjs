// Stands for a worker, with one job that asks for more memory than any machine has.
import { serveJobs } from "../../server/dist/workers/serve-jobs.js";

serveJobs({
  pid: async () => process.pid,
  echo: async (input) => input,
  allocate: async () => new ArrayBuffer(2 ** 52),
  fail: async () => JSON.parse("{"),
});
