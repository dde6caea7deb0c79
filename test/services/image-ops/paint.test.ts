import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { black, draw, paintOf, points, row, samplesAfter, sketch } from "../../support/drawing.ts";
import { blank, expectNear, raw, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const cover = (kind, more = {}) => draw({ box: {} }, { paint: paintOf(kind, more) });
const named = (name) => ({ hatch: { pattern: { $case: "name", value: name } } });

describe("blends", () => {
  // Of (50, 100, 250) on (200, 150, 100).
  const OPAQUE = {
    NORMAL: [50, 100, 250],
    REPLACE: [50, 100, 250],
    DISSOLVE: [50, 100, 250],
    MULTIPLY: [39, 59, 98],
    ADD: [250, 250, 255],
    SUBTRACT: [150, 50, 0],
    DIFFERENCE: [150, 50, 150],
    LIGHTEN: [200, 150, 250],
    DARKEN: [50, 100, 100],
    HUE: [100, 125, 200],
    SATURATION: [200, 120, 40],
    VALUE: [250, 188, 125],
    COLOR: [40, 80, 200],
  };
  const blended = (pixel, color, blend, more = {}) =>
    samplesAfter(plinth, row(pixel), cover({ color }, { blend: `BLEND_${blend}`, ...more }));

  test.each(Object.entries(OPAQUE))("%s", async (blend, wanted) => {
    expect(await blended([200, 150, 100], "#3264fa", blend)).toEqual(wanted);
    expect(await blended([200, 150, 100, 255], "#3264fa", blend)).toEqual([...wanted, 255]);
  });

  test.each([
    ["NORMAL", [200, 128], "#00000080", [66, 192]],
    ["MULTIPLY", [200, 128], "#80808080", [143, 192]],
    ["MULTIPLY", [200, 0], "#808080", [128, 255]],
    ["ADD", [200, 51], "#64646433", [150, 102]],
    ["SUBTRACT", [200, 51], "#64646433", [50, 102]],
    ["REPLACE", [200, 255], "#64646433", [100, 51]],
    ["VALUE", [200, 51], "#646464", [100, 51]],
    ["COLOR", [200], "red", [200]],
    ["HUE", [200, 150, 100], "gray", [200, 150, 100]],
    ["SATURATION", [200, 200, 200], "blue", [200, 0, 0]],
    ["NORMAL", [0], "lime", [180]],
  ])("%s on %j with %s", async (blend, pixel, color, wanted) => {
    expect(await blended(pixel, color, blend)).toEqual(wanted);
  });

  test("an eraser at half opacity fades a pixel without darkening it", async () => {
    expect(await blended([200, 200], "transparent", "REPLACE", { opacity: 0.5 })).toEqual([200, 100]);
  });

  test("dissolve paints its share of the pixels fully, and the same ones each time", async () => {
    const step = cover({ color: "white" }, { blend: "BLEND_DISSOLVE", opacity: 0.3 });
    const text = (await sketch(plinth, black(100, 100), step)).join("");
    expect(text).not.toContain("+");
    expectNear([text.replaceAll(".", "").length], [3000], 150);
    expect((await sketch(plinth, black(100, 100), step)).join("")).toBe(text);
  });

  test("only the chosen channels change", async () => {
    expect(await blended([1, 2, 3, 4], "white", "NORMAL", { channelIndexes: [3, 1] })).toEqual([1, 255, 3, 255]);
  });

  test("no pixel outside a shape changes, however faint, and the channels stay", async () => {
    const inside = fc.double({ min: 7, max: 13, noNaN: true });
    const shapes = fc
      .array(inside, { minLength: 6, maxLength: 6 })
      .chain((n) =>
        fc.constantFrom(
          [{ line: points(...n) }, { lineWidth: 2, lineJoin: "LINE_JOIN_ROUND" }],
          [{ line: points(...n) }, {}],
          [{ polygon: { rings: [points(...n)] } }, {}],
          [{ arc: { center: { x: n[0], y: n[1] }, radius: 3, startDegrees: n[2] * 40 } }, {}],
          [{ box: { left: 4, top: 4, right: 16, bottom: 16, cornerRadius: n[0] - 7 } }, { outline: true }],
          [{ path: { commands: `M4 4Q${n.slice(0, 4)}L16 4` } }, {}],
        ),
      );
    const paints = fc.record({
      kind: fc.constantFrom(
        { color: "#f80c" },
        named("weave"),
        { gradient: { end: { x: 20, y: 9 } } },
        { image: row([9, 9]) },
      ),
      blend: fc.constantFrom(...Object.keys(OPAQUE)),
    });
    let changed = 0;
    const channelCounts = fc.constantFrom(1, 2, 3, 4);
    const property = fc.asyncProperty(
      shapes,
      paints,
      channelCounts,
      fc.boolean(),
      async ([shape, pen], paint, channels, antialias) => {
        const data = Buffer.alloc(400 * channels).map((_, at) =>
          channels % 2 === 0 && at % channels === channels - 1 ? at % 5 : at * 37,
        );
        const drawn = (given) => draw(shape, { ...pen, antialias, paint: given });
        const step = drawn(paintOf(paint.kind, { blend: `BLEND_${paint.blend}` }));
        const after = await samplesAfter(plinth, raw({ data, width: 20, height: 20, channels }), step);
        expect(after.length).toBe(data.length);
        const touched = after.flatMap((sample, at) => (sample === data[at] ? [] : [Math.floor(at / channels)]));
        const isOutside = (pixel) => [pixel % 20, Math.floor(pixel / 20)].some((place) => place < 4 || place >= 16);
        expect(touched.filter(isOutside)).toEqual([]);
        if (shape.box) expect(touched).not.toContain(10 * 20 + 10);
        if (touched.length) changed++;
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 100 });
    expect(changed).toBeGreaterThan(50);
  });
});

describe("patterns", () => {
  test("a hatch is black on white from the origin, and can be moved", async () => {
    expect(await sketch(plinth, black(10, 2), cover(named("slosh1")))).toEqual([".#######.#", "#.#######."]);
    const moved = cover(named("dots1"), { offsetX: 3, offsetY: -7 });
    expect(await sketch(plinth, black(5, 2), moved)).toEqual(["#####", "###.#"]);
  });

  test("an image is tiled, moved and transformed", async () => {
    const tiled = (more) => samplesAfter(plinth, black(6, 1), cover({ image: row([10], [20], [60]) }, more));
    expect(await tiled({})).toEqual([10, 20, 60, 10, 20, 60]);
    expect(await tiled({ offsetX: 1 })).toEqual([60, 10, 20, 60, 10, 20]);
    expect(await tiled({ matrix: [2, 0, 0, 1] })).toEqual([10, 15, 20, 40, 60, 35]);
  });

  test("a transformed image does not bleed the colour of invisible pixels", async () => {
    const step = cover({ image: row([100, 255], [255, 0]) }, { matrix: [1, 0, 0, 1, -0.5, 0] });
    expect(await samplesAfter(plinth, row([0, 0]), step)).toEqual([100, 128]);
  });

  const leading = (way, from = "black", to = "white") => ({
    stops: [
      { color: from, ...way },
      { offset: 1, color: to },
    ],
  });

  test.each([
    ["INCREASING", [255, 0, 0, 0, 255, 0, 0, 0, 255]],
    ["DECREASING", [255, 0, 0, 255, 0, 255, 0, 0, 255]],
  ])("a gradient from red to blue with %s hues", async (turn, wanted) => {
    const gradient = { end: { x: 2, y: 0 }, ...leading({ hueTurn: `HUE_TURN_${turn}` }, "red", "blue") };
    expect(await samplesAfter(plinth, blank({ width: 3, height: 1, channels: 3 }), cover({ gradient }))).toEqual(
      wanted,
    );
  });

  const edge = [0.5, 0.5].map((offset, index) => ({ offset, color: index ? "white" : "black" }));
  test.each([
    [{}, [0, 0, 0, 85, 170, 255, 255, 255]],
    [{ repeat: "GRADIENT_REPEAT_SAWTOOTH" }, [85, 170, 0, 85, 170, 0, 85, 170]],
    [{ repeat: "GRADIENT_REPEAT_TRIANGLE" }, [170, 85, 0, 85, 170, 255, 170, 85]],
    [{ shape: "GRADIENT_SHAPE_BILINEAR" }, [170, 85, 0, 85, 170, 255, 255, 255]],
    [{ stops: edge }, [0, 0, 0, 0, 255, 255, 255, 255]],
    [{ stops: edge, end: { x: 6, y: 0 }, superSample: 2 }, [0, 0, 0, 0, 128, 255, 255, 255]],
    [leading({ middle: 1 / 3 }), [0, 0, 0, 128, 191, 255, 255, 255]],
    [leading({ middle: 0 }), [0, 0, 0, 170, 212, 255, 255, 255]],
    [leading({ middle: 1 }), [0, 0, 0, 43, 85, 255, 255, 255]],
    [leading({ curve: "GRADIENT_CURVE_SINE" }), [0, 0, 0, 64, 191, 255, 255, 255]],
    [leading({ curve: "GRADIENT_CURVE_EASE_IN" }), [0, 0, 0, 15, 65, 255, 255, 255]],
    [leading({ curve: "GRADIENT_CURVE_EASE_OUT" }), [0, 0, 0, 190, 240, 255, 255, 255]],
  ])("a straight gradient with %j", async (more, wanted) => {
    const gradient = { start: { x: 2, y: 0 }, end: { x: 5, y: 0 }, ...more };
    expect(await samplesAfter(plinth, black(8, 1), cover({ gradient }))).toEqual(wanted);
  });

  test.each([
    [{ radial: true }, [120, 85, 120, 85, 0, 85, 120, 85, 120]],
    [{ shape: "GRADIENT_SHAPE_SQUARE" }, [85, 85, 85, 85, 0, 85, 85, 85, 85]],
    [{ shape: "GRADIENT_SHAPE_REVOLUTION" }, [159, 191, 223, 128, 0, 0, 96, 64, 32]],
    [{ shape: "GRADIENT_SHAPE_CONICAL" }, [191, 128, 64, 255, 0, 0, 191, 128, 64]],
  ])("a gradient around a point with %j", async (more, wanted) => {
    const gradient = { start: { x: 1, y: 1 }, end: { x: 4, y: 1 }, ...more };
    expect(await samplesAfter(plinth, black(3, 3), cover({ gradient }))).toEqual(wanted);
  });
});

const end = { x: 1, y: 1 };
test.each([
  ["color", cover({ color: "reddish" })],
  ["opacity", cover({ color: "red" }, { opacity: 2 })],
  ["channel_indexes[1]", cover({ color: "red" }, { channelIndexes: [0, 3] })],
  ["channel_indexes", cover({ color: "red" }, { channelIndexes: [0, 0] })],
  ["offset_y", cover({ color: "red" }, { offsetY: 1 })],
  ["matrix", cover(named("weave"), { matrix: [1, 0, 0, 0, 1, 0] })],
  ["matrix", cover({ image: row([0]) }, { matrix: [1] })],
  ["matrix", cover({ image: row([0]) }, { matrix: [1e300, 0, 0, 0, 1, 0] })],
  ["hatch", cover({ hatch: {} })],
  ["hatch.name", cover(named("constructor"))],
  ["hatch.rows", cover({ hatch: { pattern: { $case: "rows", value: Buffer.alloc(7) } } })],
  ["gradient.end", cover({ gradient: { start: end, end } })],
  ["gradient.shape", cover({ gradient: { end, radial: true, shape: "GRADIENT_SHAPE_SQUARE" } })],
  [
    "gradient.repeat",
    cover({ gradient: { end, shape: "GRADIENT_SHAPE_CONICAL", repeat: "GRADIENT_REPEAT_TRIANGLE" } }),
  ],
  ["gradient.super_sample", cover({ gradient: { end, superSample: 5 } })],
  ["gradient.stops[0].middle", cover({ gradient: { end, stops: [{ middle: 2, color: "red" }] } })],
  ["gradient.stops[0]", cover({ gradient: { end, stops: [{ middle: 0.2, color: "red" }] } })],
  ["gradient.stops[0].offset", cover({ gradient: { end, stops: [{ offset: 2, color: "red" }] } })],
])("a refusal names paint.%s", async (field, step) => {
  const call = transform(plinth, blank({ width: 2, height: 2, channels: 3 }), [step]);
  await refused(call, "FIELD_INVALID", { field: `steps[0].draw.paint.${field}` });
});
