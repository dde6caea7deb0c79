import { expect, test } from "vitest";
import { overloaded } from "../../../../server/src/api/errors.ts";
import { MirrorPlan } from "../../../../server/src/services/image-cache/mirrors/plan.ts";
import { prepare } from "../../../../server/src/services/image-cache/mirrors/prepare.ts";

test("an object that meets a busy server is tried ten times, ever more rarely", async () => {
  const image = { urlField: "url", steps: [] };
  const { signal } = new AbortController();
  const slice = {
    plan: new MirrorPlan("id", 1, { collection: "/P", sourceField: "src", image, thumbnails: [], minWidth: 1 }),
    checks: { run: () => Promise.reject(overloaded("too many tasks")) },
    owner: { signal },
    draining: signal,
    endpoints: { publicUrl: () => "" },
  };
  const sources = { get: async () => ({ copy: { picture: { imageId: "a", width: 20, height: 20 } } }) };
  let item = { path: "/P/a", object: { src: "https://example.com/a" }, fields: [], now: new Date(0) };
  const waits = [];
  for (let tries = 0; tries < 10; tries++) {
    const [{ source, failures, error, retryTime }] = (await prepare(slice, sources, item, undefined)).updates;
    item = { ...item, fields: [{ name: "url", source, failures }], error };
    waits.push(retryTime && retryTime / 1000);
  }
  expect(waits).toEqual([30, 60, 120, 240, 480, 960, 1920, 3840, 7680, undefined]);
});
