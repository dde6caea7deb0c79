import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { Workers } from "../../../server/dist/platform/workers/workers.js";

test("a failed allocation costs the worker, as a crash does, and another failure does not", async () => {
  const workers = new Workers(new URL("greedy-worker.mjs", import.meta.url), readSettings({}), createLog("silent"));
  onTestFinished(() => workers.stop());
  const owner = { caller: { site: { id: 1 } }, signal: new AbortController().signal };
  const run = (name) => workers.runner()("quick", name, undefined, owner);
  const first = await run("pid");
  await expect(run("fail")).rejects.toThrow("JSON");
  expect(await run("pid")).toBe(first);
  await expect(run("allocate")).rejects.toMatchObject({ reason: "WORKER_FAILED" });
  expect(await run("pid")).not.toBe(first);
});
