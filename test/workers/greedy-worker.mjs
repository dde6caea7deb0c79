// Stands for a worker, with a job that asks for more memory than any machine has.
import { serveJobs } from "../../server/dist/workers/serve-jobs.js";

serveJobs({
  pid: async () => process.pid,
  allocate: async () => new ArrayBuffer(2 ** 52),
  fail: async () => JSON.parse("{"),
});
