import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { ImageSource, Step } from "plinth-sdk";
import { expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { planSteps } from "../../../server/dist/services/image-ops/plan.js";
import { openSource } from "../../../server/dist/services/image-ops/source.js";
import { blank, step } from "../../support/images.ts";

const tools = { limits: readSettings({}).limits, reserveMemory: async () => {} };

async function planOn(side, given, bits) {
  const source = await openSource(ImageSource.create(blank({ width: side, height: side })), "source", tools);
  return { source, plan: await planSteps({ source, steps: [Step.create(step(given))], prefix: "", bits }, tools) };
}

test("a finished variant does not hold the images within it", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  setFlagsFromString("--no-expose-gc");
  const held = () => {
    collect();
    return process.memoryUsage().arrayBuffers;
  };
  const before = held();
  const variants = [];
  for (let count = 0; count < 8; count++) {
    const { source, plan } = await planOn(1, { overlay: { source: blank({ width: 2000, height: 2000 }) } }, 8);
    await plan.apply((await source.frames(false, 8))[0]);
    variants.push(plan);
  }
  await expect.poll(held, { timeout: 5000 }).toBeLessThan(before + variants.length * 8e6);
});

test("the estimate at 16 bits counts the whole source, though the first step shrinks it", async () => {
  const { plan } = await planOn(1000, { resize: { width: 10 } }, 16);
  expect(plan.memoryBytes).toBeGreaterThan(8 * 1000 * 1000);
});
