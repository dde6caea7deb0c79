import { Blend, Draw } from "plinth-sdk";
import { expect, test } from "vitest";
import { LazyImage } from "../../../server/dist/graphics/raster/lazy-image.js";
import { createRaster, withBits } from "../../../server/dist/graphics/raster/raster.js";
import { draw as planDraw } from "../../../server/dist/services/image-ops/steps/draw.js";
import { draw, paintOf, samples } from "../../support/drawing.ts";
import { expectNear } from "../../support/images.ts";

async function drawnOn(raster, step) {
  const tile = withBits(createRaster({ width: 1, height: 1, channels: 4, bits: 8 }, [30, 90, 220, 170]), raster.bits);
  const tools = { limits: { shape_points: 100 }, planInner: async () => ({ pixels: async () => tile }) };
  const planned = await planDraw(Draw.fromPartial(step.draw), raster, "draw", tools);
  return (await planned.apply(LazyImage.of(raster, { shared: true }))).pixels();
}

test.each([1, 2, 3, 4])(
  "every paint and blend looks the same at 16 bits as at 8, with %i channels",
  async (channels) => {
    const shallow = createRaster({ width: 20, height: 20, channels, bits: 8 }, [200, 120, 60, 180].slice(0, channels));
    const hatch = { pattern: { $case: "name", value: "weave" } };
    const kinds = [
      { color: "teal" },
      { color: "#3264fa90" },
      { hatch },
      { gradient: { end: { x: 9, y: 9 } } },
      { image: {} },
    ];
    for (const blend of Object.values(Blend)) {
      for (const kind of kinds) {
        const step = draw({ arc: { radius: 9 } }, { paint: paintOf(kind, { blend }) });
        const deep = await drawnOn(withBits(shallow, 16), step);
        expectNear([...withBits(deep, 8).data], [...(await drawnOn(shallow, step)).data], 1);
      }
    }
  },
);

test("samples, gradients and flood fills use all 16 bits", async () => {
  const blank = createRaster({ width: 3, height: 1, channels: 1, bits: 16 });
  const written = await drawnOn(blank, samples({ sixteenBit: { values: [1000, 1001, 1000] } }));
  const flooded = await drawnOn(written, draw({ flood: { seed: { x: 0, y: 0 } } }));
  expect([...flooded.data]).toEqual([0, 1001, 1000]);
  const ramp = await drawnOn(blank, draw({ box: {} }, { paint: paintOf({ gradient: { end: { x: 65_535, y: 0 } } }) }));
  expect([...ramp.data]).toEqual([0, 1, 2]);
});
