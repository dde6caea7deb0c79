import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { ObjectStoreDefinition } from "../../sdk/dist/index.js";
import { ROOT_KEY } from "../../test/support/server-process.mjs";
import { measureCpuLoad, median, rate, report, reportRatio } from "./measure.mjs";

const CALLS_A_ROUND = 200;
const PAUSE_MS = 3;
/** The uploads get this long to fill the workers. */
const RAMP_MS = 200;
const PATH = "/Products/lamp";

export async function run(stage, { rounds }) {
  const postgres = await stage.postgres();
  if (postgres) await measure("PostgreSQL", stage, await stage.plinth(postgres), rounds);
  await measure("embedded", stage, await stage.plinth(), rounds);
}

async function measure(label, stage, plinth, rounds) {
  await plinth.objectStore.putObject({ path: PATH, fields: { name: "brass lamp", price: 120 } });
  const getObject = await stage.method(plinth, ObjectStoreDefinition, "getObject", "objects:read");
  const get = () => getObject({ path: PATH });
  // The uploader is a process of its own, so that the timed caller does not wait for the uploads' encoding.
  const uploader = fork(new URL("peers/uploader.mjs", import.meta.url), [plinth.address, ROOT_KEY]);
  stage.defer(() => uploader.kill());
  await once(uploader, "message");
  await rate(get, 1, (count) => count === 3000);

  const [idle, loaded, uploads, busy] = [[], [], [], []];
  for (let round = 0; round <= rounds; round++) {
    const alone = await timeEach(get);
    uploader.send(true);
    await sleep(round ? RAMP_MS : 3000);
    const cpuLoad = measureCpuLoad();
    const beside = await timeEach(get);
    const busyPercent = cpuLoad();
    uploader.send(false);
    const [uploadRate] = await once(uploader, "message");
    if (!round) continue;
    idle.push(...alone);
    loaded.push(...beside);
    uploads.push(uploadRate);
    busy.push(busyPercent);
  }
  report(`${label}: GetObject's median, idle`, median(idle), " ms");
  report(`${label}: its 99th percentile, idle`, p99(idle), " ms");
  report(`${label}: its median beside images`, median(loaded), " ms");
  report(`${label}: its 99th percentile beside images`, p99(loaded), " ms");
  report(`${label}: images resized meanwhile`, median(uploads), "/s");
  report(`${label}: the cores were busy for`, median(busy), "%");
  reportRatio(`${label}: the 99th percentile against the idle one`, p99(loaded) / p99(idle), { max: 10 });
}

async function timeEach(work) {
  const times = [];
  while (times.length < CALLS_A_ROUND) {
    await sleep(PAUSE_MS);
    const begun = performance.now();
    await work();
    times.push(performance.now() - begun);
  }
  return times;
}

const p99 = (times) => times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)];
