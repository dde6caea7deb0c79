import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { extractBuffers } from "../../../server/dist/platform/workers/buffer-pipe.js";
import { Workers } from "../../../server/dist/platform/workers/workers.js";

test("large buffers are set aside, wherever they lie, and the input stays as it was", () => {
  const [first, second, small] = [Buffer.alloc(40_000, 1), new Uint8Array(50_000), Buffer.alloc(10)];
  const input = { source: { data: first }, steps: [{ small }, { overlay: second }], at: new Date(0), nan: Number.NaN };
  const { rest, refs, files } = extractBuffers(input);
  expect(refs).toEqual([
    { path: ["source", "data"], bytes: 40_000 },
    { path: ["steps", 1, "overlay"], bytes: 50_000 },
  ]);
  expect(files.map(({ length }) => length)).toEqual([40_000, 50_000]);
  expect(rest).toEqual({ ...input, source: {}, steps: [{ small }, {}] });
  expect(input.source.data).toBe(first);
  expect(input.steps[1].overlay).toBe(second);
});

test("files larger than the pipe reach the worker whole and in their places, task after task", async () => {
  const workers = new Workers(new URL("greedy-worker.mjs", import.meta.url), readSettings({}), createLog("silent"));
  onTestFinished(() => workers.stop());
  const owner = { caller: { site: { id: 1 } }, signal: new AbortController().signal };
  const echo = (input) => workers.runner()("quick", "echo", input, owner);
  const [large, small, alone] = [2_000_000, 40_000, 50_000].map((size) => randomBytes(size));
  const [both, whole] = await Promise.all([echo({ large, list: [1, small] }), echo(alone)]);
  expect([large.equals(both.large), small.equals(both.list[1]), alone.equals(whole)]).toEqual([true, true, true]);
});
