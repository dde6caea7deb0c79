// Times a site's logins in a thread of its own, so that generating the load does not delay them.
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import { connect } from "../../../sdk/dist/index.js";

const ANN = { name: "ann@example.com", password: "marble otter 47" };
const { identity } = connect({ ...workerData, retries: 0 });
await identity.createUser({ fields: { email: ANN.name }, credential: { $case: "password", value: ANN.password } });

parentPort.on("message", async (ms) => {
  const result = { times: [], failed: 0 };
  for (const end = performance.now() + ms; performance.now() < end; await sleep(500)) {
    const start = performance.now();
    await identity.login(ANN).catch(() => result.failed++);
    result.times.push(performance.now() - start);
  }
  parentPort.postMessage(result);
});
