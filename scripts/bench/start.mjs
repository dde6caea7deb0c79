import { setTimeout as sleep } from "node:timers/promises";
import { launchServer } from "../../test/support/server-process.mjs";
import { median, report, residentMegabytes } from "./measure.mjs";

const STARTS = 5;
const SETTLING_MS = 2000;

export async function run(stage) {
  const peerTimes = [];
  for (let count = 0; count < STARTS; count++) {
    const begun = performance.now();
    await stage.peer("empty-grpc");
    peerTimes.push(performance.now() - begun);
  }
  report("a bare grpc-js server: time to serve", median(peerTimes), " ms");

  const folder = stage.folder();
  await measureStarts("embedded, a new folder", () => ({ PLINTH_DATA_DIR: stage.folder() }));
  await (await launchServer({ PLINTH_DATA_DIR: folder })).stop();
  await measureStarts("embedded, later", () => ({ PLINTH_DATA_DIR: folder }));
  const postgres = await stage.postgres();
  if (postgres) await measureStarts("PostgreSQL", () => ({ PLINTH_DATA_DIR: stage.folder(), ...postgres }));
}

async function measureStarts(label, settings) {
  const [times, sizes] = [[], []];
  for (let count = 0; count < STARTS; count++) {
    const begun = performance.now();
    const server = await launchServer(settings());
    times.push(performance.now() - begun);
    await sleep(SETTLING_MS);
    sizes.push(residentMegabytes(server.pid));
    await server.stop();
  }
  report(`${label}: time to serve`, median(times), " ms");
  report(`${label}: idle memory`, median(sizes), " MB");
}
