import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { Workers } from "../../../server/dist/platform/workers/workers.js";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { as, blank, transform } from "../../support/images.ts";
import { ownServer, refused } from "../../support/plinth.ts";

const BUDGET = { PLINTH_WORKER_MEMORY_BYTES: String(512 * 2 ** 20) };
const countWorkers = (server) => server.log().filter(({ msg }) => msg === "worker started").length;

/** The renderer keeps each filter result, at four bytes a pixel, and no estimate knows of them. */
function floodedSvg(side, results) {
  const floods = Array.from({ length: results }, (_, index) => `<feFlood flood-color="red" result="r${index}"/>`);
  return Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}">
    <filter id="f">${floods.join("")}</filter><rect width="100%" height="100%" filter="url(#f)"/></svg>`);
}

test("a task that outgrows the budget fails alone, and its URL costs a worker only once", async () => {
  const server = await ownServer({ ...BUDGET, PLINTH_WORKERS: "2" });
  const { root } = server;
  const beside = transform(root, blank({ width: 3000, height: 3000 }), [], as("JPEG"));
  const error = await refused(transform(root, floodedSvg(2000, 100)), "LIMIT_EXCEEDED", {
    limit: "worker_memory_bytes",
    maximum: BUDGET.PLINTH_WORKER_MEMORY_BYTES,
  });
  expect(error.retryAfterMs).toBeUndefined();
  expect((await beside).width).toBe(3000);

  const id = await store(root, floodedSvg(20, 100));
  const url = await deliver(root, stored(id), [{ resize: { width: 2000 } }]);
  expect((await visit(url)).status).toBe(422);
  const started = countWorkers(server);
  for (let count = 0; count < 4; count++) expect((await visit(url)).status).toBe(422);
  expect(countWorkers(server)).toBe(started);
  expect((await visit(await deliver(root, stored(id)))).status).toBe(200);
});

function greedyWorkers() {
  const overruns = [];
  const log = { debug() {}, error() {}, warn: ({ overrun }) => overruns.push(overrun.kind) };
  const settings = readSettings({ ...BUDGET, PLINTH_WORKERS: "2", PLINTH_WORKER_NICENESS: "0" });
  const workers = new Workers(new URL("greedy-worker.mjs", import.meta.url), settings, log);
  onTestFinished(() => workers.stop());
  const owner = { caller: { site: { id: 1 } }, signal: new AbortController().signal };
  return { overruns, fill: (input) => workers.runner()("heavy", "fill", input, owner) };
}

test("a task that never yields is stopped, and a worker that keeps much memory is replaced", async () => {
  const { fill } = greedyWorkers();
  await expect(fill({ mebibytes: 700, holdMs: 60_000 })).rejects.toMatchObject({
    metadata: { limit: "worker_memory_bytes" },
  });
  const first = await fill({ mebibytes: 150, holdMs: 200 });
  expect(await fill({ mebibytes: 150, holdMs: 500 })).toBe(first);
  expect(await fill({ mebibytes: 1 })).not.toBe(first);
});

test("two tasks that pass the budget only together both succeed, one after the other", async () => {
  const { fill, overruns } = greedyWorkers();
  await Promise.all([1, 2].map(() => fill({ mebibytes: 350, holdMs: 3000 })));
  expect(new Set(overruns)).toEqual(new Set(["together"]));
});
