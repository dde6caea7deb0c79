import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { ImageOpsDefinition, ObjectStoreDefinition } from "../../sdk/dist/index.js";
import { ROOT_KEY } from "../../test/support/server-process.mjs";
import { median, rate, report, residentMegabytes } from "./measure.mjs";
import { generatePhoto } from "./photo.mjs";
import { repeatCall } from "./repeat-call.mjs";

const TIMES_CAPACITY = 10;
const CALLERS = 8;
const OBJECTS = 20_000;
/** Keeps this process's own memory bounded, should the server stop refusing. */
const MAX_UNANSWERED = 3000;

/** Each load lasts two seconds a round. */
export async function run(stage, { rounds }) {
  const photo = await generatePhoto();
  for (const [name, storage] of [
    ["the embedded database", {}],
    ["PostgreSQL", await stage.postgres()],
  ]) {
    if (!storage) return console.log("Skipped on PostgreSQL: neither Docker nor PostgreSQL 15+ was found.");
    const plinth = await stage.plinth(storage);
    const timeLogins = await otherSite(stage, plinth);
    for (const [load, call] of Object.entries(await loads(stage, plinth, photo))) {
      console.log(`${load}, on ${name}`);
      await measure(plinth, call, timeLogins, rounds * 2000);
    }
    await plinth.stop();
  }
}

/** Returns a function that times another site's logins for a given number of milliseconds. */
async function otherSite(stage, { sites, address }) {
  await sites.createSite({ name: "other" });
  const thread = new Worker(new URL("peers/logins.mjs", import.meta.url), {
    workerData: { address, key: ROOT_KEY, site: "other" },
  });
  stage.defer(() => thread.terminate());
  return async (ms) => {
    thread.postMessage(ms);
    return (await once(thread, "message"))[0];
  };
}

async function loads(stage, plinth, photo) {
  async function* batches() {
    for (let at = 0; at < OBJECTS; at += 1000)
      yield { objects: Array.from({ length: 1000 }, (_, n) => ({ path: `/Things/t${at + n}`, fields: { n } })) };
  }
  for await (const _ of plinth.objectStore.import(batches()));
  const resize = {
    source: { kind: { $case: "data", value: photo } },
    steps: [{ kind: { $case: "resize", value: { width: 720 } } }],
  };
  const scan = { collection: "/Things", filter: { kind: { $case: "expression", value: { text: "n < 0" } } } };
  const transform = await repeatCall(stage, plinth, ImageOpsDefinition, "transform", "images:use", resize);
  const search = await repeatCall(stage, plinth, ObjectStoreDefinition, "search", "objects:read", scan);
  return {
    "A 6 MP JPEG to 720 wide": transform,
    [`A search that scans ${OBJECTS.toLocaleString("en")} objects`]: search,
  };
}

async function measure({ pid }, call, timeLogins, ms) {
  await rate(call, CALLERS, (count) => count >= 2 * CALLERS);
  const capacity = await rate(call, CALLERS, (_, spent) => spent > ms / 3);
  const [idle, idleMegabytes] = [await timeLogins(ms / 6), residentMegabytes(pid)];
  let peakMegabytes = 0;
  const sampler = setInterval(() => {
    peakMegabytes = Math.max(peakMegabytes, residentMegabytes(pid));
  }, 500);
  const [counts, loaded] = await Promise.all([offer(call, TIMES_CAPACITY * capacity, ms), timeLogins(ms)]);
  clearInterval(sampler);

  report(`capacity, with ${CALLERS} callers`, capacity, "/s");
  report(`offered, of ${TIMES_CAPACITY} times that`, (counts.offered * 1000) / ms, "/s");
  report("goodput", (counts.good * 1000) / ms, "/s");
  report("refused as OVERLOADED, with RetryInfo", (counts.refused * 1000) / ms, "/s");
  report("calls that failed otherwise", counts.failed, counts.failure ? `  (${counts.failure})` : "");
  report("memory, workers included: before", idleMegabytes, " MB");
  report("memory, workers included: peak", peakMegabytes, " MB");
  report("another site's login: idle, median", median(idle.times), " ms");
  report("another site's login: under the load, median", median(loaded.times), " ms");
  report("another site's login: under the load, slowest", Math.max(...loaded.times), " ms");
  report(`another site's login: failed, of ${loaded.times.length}`, loaded.failed, "");
}

/** Starts calls at a fixed rate, without waiting for answers. Only the successes within `ms` count as goodput. */
async function offer(call, perSecond, ms) {
  const counts = { offered: 0, good: 0, refused: 0, failed: 0, failure: "" };
  const unanswered = new Set();
  const start = performance.now();
  const spent = () => performance.now() - start;
  async function send() {
    try {
      await call();
      if (spent() < ms) counts.good++;
    } catch (error) {
      if (error.isRefusal) counts.refused++;
      else Object.assign(counts, { failed: counts.failed + 1, failure: error.message });
    }
  }
  while (spent() < ms) {
    for (
      const due = (spent() * perSecond) / 1000;
      counts.offered < due && unanswered.size < MAX_UNANSWERED;
      counts.offered++
    ) {
      const sent = send().then(() => unanswered.delete(sent));
      unanswered.add(sent);
    }
    await sleep(5);
  }
  await Promise.all(unanswered);
  return counts;
}
