import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { measureCpuLoad, median, report, reportRatio, residentMegabytes } from "./measure.mjs";

const name = "photos";

export async function run(stage, { mirrored }) {
  const count = Number(mirrored);
  const host = `127.0.0.1:${await stage.peer("image-origin")}`;
  const downloads = async () => Number(await (await fetch(`http://${host}/downloads`)).text());
  const database = await stage.postgres();
  console.log(
    `${count} objects, each with a 1.5 MP JPEG of its own, on ${database ? "PostgreSQL" : "the embedded database"}`,
  );
  let plinth = await stage.plinth({ ...database, PLINTH_FETCH_ALLOW: host });
  await define(plinth, host, count);

  // Memory is compared within one process, so the kill has a mirror of its own.
  const samples = [];
  const cpuLoad = measureCpuLoad();
  const first = await runMirror(plinth, name, (done) => {
    if (done > count / 10) samples.push({ megabytes: residentMegabytes(plinth.pid), busy: busyWorkers(plinth.pid) });
  });
  const busyPercent = cpuLoad();
  assert.equal(first.updatedCount, count);
  report("the first run", rateOf(first), " objects/s");
  const memory = (part) => median(part.map(({ megabytes }) => megabytes));
  const quarter = Math.ceil(samples.length / 4);
  const [early, late] = [memory(samples.slice(0, quarter)), memory(samples.slice(-quarter))];
  report("memory with the workers', early", early, " MB");
  report("the same, late", late, " MB");
  reportRatio("late against early", late / early, { max: 1.25 });
  const busy = samples.reduce((sum, sample) => sum + sample.busy, 0) / samples.length;
  if (!Number.isNaN(busy)) report("workers running or waiting for a core, on average", busy, "");
  report("the machine's cores were busy", busyPercent, "%");

  const downloaded = await downloads();
  const second = await runMirror(plinth, name);
  report("a second run", rateOf(second), " objects/s");
  report("images that it downloaded", (await downloads()) - downloaded, "");
  assert.deepEqual([second.unchangedCount, await downloads()], [count, downloaded]);

  await plinth.imageCache.putMirror({ mirror: mirrorTo("again") });
  for await (const { run } of plinth.imageCache.runMirror({ name: "again" })) if (run.updatedCount >= count / 2) break;
  await plinth.stop("SIGKILL");
  plinth = await stage.plinth(plinth.settings);
  const status = async () => (await plinth.imageCache.getMirror({ name: "again" })).status.run;
  const [restart, atRestart] = [performance.now(), await status()];
  assert.equal(atRestart.endTime, undefined, "the run ended before the kill; use more objects");
  while ((await status()).updatedCount === atRestart.updatedCount) await sleep(100);
  report("a new mirror, killed halfway, went on after the restart in", (performance.now() - restart) / 1000, " s");
  while (!(await status()).endTime) await sleep(500);
  assert.equal((await status()).updatedCount, count);
  report(
    "it finished; downloads that the kill cut off, and were repeated",
    (await downloads()) - downloaded - count,
    "",
  );
}

const resize = (geometry) => [{ kind: { $case: "resize", value: { geometry } } }];

const mirrorTo = (prefix) => ({
  name: prefix,
  collection: "/Products",
  sourceField: "photo",
  image: { urlField: `${prefix}_url`, steps: resize("800x600") },
  thumbnails: [{ urlField: `${prefix}_thumb`, steps: resize("120x120") }],
});

async function define({ objectStore, imageCache }, host, count) {
  for (let start = 0; start < count; start += 1000) {
    const writes = Array.from({ length: Math.min(1000, count - start) }, (_, at) => {
      const value = { path: `/Products/${start + at}`, fields: { photo: `http://${host}/${start + at}.jpg` } };
      return { kind: { $case: "put", value } };
    });
    await objectStore.commit({ writes });
  }
  await imageCache.putMirror({ mirror: mirrorTo(name) });
}

async function runMirror({ imageCache }, mirror, onProgress) {
  for await (const { run } of imageCache.runMirror({ name: mirror })) {
    if (run.endTime) return run;
    onProgress?.(run.updatedCount);
  }
}

const rateOf = ({ totalCount, startTime, endTime }) => (totalCount * 1000) / (endTime - startTime);

/** Counts the child processes that have a running thread. The count is NaN on systems other than Linux. */
function busyWorkers(pid) {
  if (process.platform !== "linux") return Number.NaN;
  const states = execFileSync("ps", ["-L", "--ppid", String(pid), "-o", "pid=,state="], { encoding: "utf8" });
  return new Set(states.match(/\d+(?= +R)/g)).size;
}
