import fc from "fast-check";
import { expect, test } from "vitest";
import { as, blank, file, paint, pixels, raw, step, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();

const side = fc.integer({ min: 1, max: 40 });
const margin = fc.nat(5);
const background = fc.constantFrom("", "teal", "#ff000080");
const fit = fc.constantFrom("FIT_INSIDE", "FIT_STRETCH", "FIT_COVER", "FIT_PAD");
const kernel = fc.constantFrom("KERNEL_LANCZOS", "KERNEL_LANCZOS", "KERNEL_AREA", "KERNEL_NEAREST");
const presets = ["GRAY", "RGB", "ADD_ALPHA", "NO_ALPHA", "GREEN", "ALPHA"].map((name) => `CHANNEL_PRESET_${name}`);
const named = (steps) =>
  fc.oneof(...Object.entries(steps).map(([name, fields]) => fc.record({ [name]: fc.record(fields) })));

const fusedStep = named({
  resize: { width: side, height: side, fit, kernel },
  crop: { left: fc.constantFrom(0, undefined), width: side, height: side },
  rotate: { degrees: fc.constantFrom(90, 180, 270, 30) },
  flip: { horizontal: fc.boolean(), vertical: fc.boolean() },
});
const otherStep = fc.oneof(
  {
    weight: 3,
    arbitrary: named({
      convert: { preset: fc.constantFrom(...presets) },
      blur: { sigma: fc.constantFrom(0.5, 2, 30) },
      pad: { left: margin, top: margin, right: margin, bottom: margin, background },
      roundCorners: { radius: side, background },
      affine: { matrix: fc.constantFrom([1, 0.3, 0, 1], [-0.5, 0, 0.2, 1.2]), background },
      mosaic: { size: side },
    }),
  },
  fc.constantFrom(
    { flatten: {} },
    { invert: {} },
    { sharpen: {} },
    { autoLevels: {} },
    { noise: { amount: 0.1 } },
    { adjust: { saturation: 1.5, gamma: 2 } },
    { convolve: { weights: [1, 2] } },
    { combine: { channelSources: [{}, { source: blank({ width: 9, height: 50, color: "red" }) }] } },
    { draw: { shape: { $case: "arc", value: {} } } },
    { overlay: { source: blank({ width: 5, height: 5, color: "#00ff0080" }), gravity: "GRAVITY_BOTTOM_RIGHT" } },
  ),
);
const anyStep = fc.oneof(fusedStep, otherStep);

const photo = (channels, orientation) =>
  paint(31, 23, (x, y) => [x * 8, 255 - y * 9, x * y, 100 + x * 5].slice(0, channels))
    .withMetadata({ orientation })
    .png()
    .toBuffer();
const anyCase = (steps) => [
  fc.integer({ min: 1, max: 4 }),
  fc.integer({ min: 1, max: 8 }),
  fc.array(steps, { minLength: 2, maxLength: 5 }),
];

test.each([
  ["that libvips can fuse", fusedStep],
  ["of any kind", fc.oneof({ weight: 9, arbitrary: anyStep }, fc.constant({ trim: { tolerance: 0.3 } }))],
])("steps %s give what they give one call at a time", async (_, steps) => {
  const property = fc.asyncProperty(...anyCase(steps), async (channels, orientation, steps) => {
    const data = await photo(channels, orientation);
    const fused = await transform(plinth, data, steps, as("RAW"));
    let single = await transform(plinth, data, steps.slice(0, 1), as("RAW"));
    for (const next of steps.slice(1)) {
      const { data, width, height, channels } = single;
      single = await transform(plinth, raw({ data, width, height, channels }), [next], as("RAW"));
    }
    expect({ ...fused, data: undefined }).toEqual({ ...single, data: undefined });
    expect(Buffer.compare(fused.data, single.data)).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 50 });
});

test("the predicted size is the real one, at 8 bits and at 16", async () => {
  const property = fc.asyncProperty(...anyCase(anyStep), async (channels, orientation, steps) => {
    const request = { source: file(await photo(channels, orientation)), steps: steps.map(step) };
    const size = await plinth.imageOps.predictSize(request);
    const { image } = await plinth.imageOps.transform({ ...request, output: as("RAW") });
    const deep = await plinth.imageOps.readPixels({ ...request, type: "SAMPLE_TYPE_SIXTEEN_BIT" });
    for (const real of [image, deep]) expect(real).toMatchObject(size);
    expect([image.data.length, deep.samples.length]).toEqual(Array(2).fill(size.width * size.height * size.channels));
  });
  await fc.assert(property, { seed: 4, numRuns: 30 });
});

test("a size is predicted without pixels, but for a trim", async () => {
  const source = blank({ width: 14_000, height: 14_000, channels: 3 });
  const steps = [step({ resize: { geometry: "25%" } })];
  expect(await plinth.imageOps.predictSize({ source, steps })).toEqual({ width: 3500, height: 3500, channels: 3 });
  const framed = { source: pixels([[9, 1, 2, 9]]), steps: [step({ trim: {} }), step({ resize: { factor: 2 } })] };
  expect(await plinth.imageOps.predictSize(framed)).toEqual({ width: 4, height: 2, channels: 1 });
});

test("images within images share the limits of the request", async () => {
  const dot = blank({ width: 1, height: 1 });
  const within = (steps, source = dot) => ({ combine: { channelSources: [{ source, steps: steps.map(step) }] } });
  const nested = (depth) => (depth ? [within(nested(depth - 1))] : []);
  expect((await transform(plinth, dot, nested(8))).width).toBe(1);
  const flips = within(Array(600).fill({ flip: {} }));
  await refused(transform(plinth, dot, [flips, flips]), "LIMIT_EXCEEDED", { limit: "steps", actual: "1202" });
  const large = within([], blank({ width: 9000, height: 9000 }));
  await refused(transform(plinth, dot, [large, large, large]), "LIMIT_EXCEEDED", { limit: "source_pixels" });
});

test.each([
  ["max_width", "maxWidth", 31],
  ["max_height", "maxHeight", 23],
  ["max_pixels", "maxPixels", 31 * 23],
  ["max_bytes", "maxBytes", undefined],
])("a request can lower %s", async (name, key, size) => {
  const data = await photo(3, 1);
  const actual = size ?? data.length;
  expect((await transform(plinth, file(data, { limits: { [key]: actual } }))).width).toBe(31);
  await refused(transform(plinth, file(data, { limits: { [key]: actual - 1 } })), "LIMIT_EXCEEDED", {
    limit: `source.limits.${name}`,
    actual: String(actual),
  });
});
