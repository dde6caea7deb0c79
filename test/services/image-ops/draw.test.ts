import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  black,
  draw,
  paintOf,
  points,
  row,
  samples,
  samplesAfter,
  sketch,
  WHITE_PAINT,
} from "../../support/drawing.ts";
import { as, blank, expectNear, raw, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const white = (shape, more = {}) => draw(shape, { paint: WHITE_PAINT, ...more });
const hard = (shape, more = {}) => white(shape, { antialias: false, ...more });
const sum = (values) => values.reduce((total, sample) => total + sample, 0);
const areaOf = async (step) => sum(await samplesAfter(plinth, black(100, 100), step)) / 255;
const circle = (x, y, radius, more = {}) => ({ arc: { center: { x, y }, radius, ...more } });

describe("pixel by pixel", () => {
  const square = (from, to) => points(from, from, to, from, to, to, from, to);
  const nested = [square(0, 3), square(1, 2)];
  test.each([
    ["a line", hard({ line: points(0, 0, 4, 2) }), "#.... .##.. ...##"],
    ["the same line backwards", hard({ line: points(4, 2, 0, 0) }), "#.... .##.. ...##"],
    ["a leftward line without its end", hard({ line: { ...points(3, 0, 0, 0), skipEnd: true } }), ".###."],
    ["a smooth line, flush with its end pixels", white({ line: points(1, 1, 3, 1) }), "..... .###. ....."],
    ["a smooth line without its end", white({ line: { ...points(1, 0, 3, 0), skipEnd: true } }), ".##.."],
    ["a line of one pixel", white({ line: points(1, 0, 1, 0) }), ".#."],
    ["a line from far away", hard({ line: points(-1e7, -1e7, 1e7, 1e7) }), "#.. .#. ..#"],
    ["dashes", white({ line: points(0, 0, 8, 0) }, { dashes: [2, 1] }), "##.##.##."],
    [
      "an odd number of dashes, offset",
      hard({ line: points(0, 0, 8, 0) }, { dashes: [2], dashOffset: -1 }),
      ".##..##..",
    ],
    ["a box with missing edges", white({ box: { left: 1, bottom: 1 } }), ".## ..."],
    ["a box of no height", white({ box: { top: 1, bottom: 1 } }), ".. .."],
    ["the largest box", white({ box: { left: -(2 ** 31), right: 2 ** 31 - 1, top: -(2 ** 31) } }), "## ##"],
    ["a box's outline, inside it", white({ box: { right: 4 } }, { outline: true }), "####. #..#. ####."],
    ["an outline wider than its box", white({ box: { right: 3 } }, { outline: true, lineWidth: 9 }), "###. ###."],
    ["a disc", hard(circle(2.5, 2.5, 2)), ".###. ##### ##### ##### .###."],
    ["a ring", hard(circle(2.5, 2.5, 2), { outline: true }), ".###. #...# #...# #...# .###."],
    ["a slice", hard(circle(2.5, 2.5, 2, { endDegrees: 90 })), "..... ..... ..### ..### ..##."],
    [
      "a curve through 0°",
      hard(circle(2.5, 2.5, 2, { startDegrees: 270, endDegrees: 90 }), { outline: true }),
      "..##. ....# ....# ....# ..##.",
    ],
    ["a hole", white({ polygon: { rings: nested } }), "###. #.#. ###."],
    ["no hole by the nonzero rule", white({ polygon: { rings: nested, nonzero: true } }), "###. ###. ###."],
    ["a path's hole", white({ path: { commands: "M0 0H3V3H0zM1 1h1v1H1z", nonzero: false } }), "###. #.#. ###."],
    ["no hole in a path by default", white({ path: { commands: "M0 0H3V3H0zM1 1h1v1H1z" } }), "###. ###. ###."],
    ["pixels", white({ pixels: points(2, 0, 0, 1, 0, 1, 1.6, 1.4, -1, 1, 3, 0) }), "..# #.#"],
  ])("%s", async (_name, step, image) => {
    const rows = image.split(" ");
    expect(await sketch(plinth, black(rows[0].length, rows.length), step)).toEqual(rows);
  });
});

describe("smooth shapes", () => {
  const corner = { line: points(20, 20, 60, 20, 60, 60) };
  test.each([
    ["a circle", white(circle(50.3, 49.6, 30)), Math.PI * 900],
    ["the default circle", white({ arc: {} }), Math.PI * (100 / 3) ** 2],
    ["a slice through 0°", white(circle(50, 50, 40, { startDegrees: 300, endDegrees: 30 })), Math.PI * 400],
    ["a ring", white(circle(50, 50, 30), { outline: true, lineWidth: 4 }), Math.PI * 240],
    ["a ring wider than its hole", white(circle(50, 50, 5), { outline: true, lineWidth: 50 }), Math.PI * 900],
    ["a rounded box", white({ box: { cornerRadius: 20 } }), 10_000 - (4 - Math.PI) * 400],
    ["a bow tie", white({ polygon: { rings: [points(0, 0, 80, 41, 80, 0, 0, 41)] } }), 1640],
    ["a mitred corner", white(corner, { lineWidth: 10 }), 810],
    ["a bevelled corner", white(corner, { lineWidth: 10, lineJoin: "LINE_JOIN_BEVEL" }), 797.5],
    ["square caps", white(corner, { lineWidth: 10, lineCap: "LINE_CAP_SQUARE" }), 900],
    ["a line drawn back over itself", white({ line: points(10, 10, 70, 90, 10, 10) }, { lineWidth: 3 }), 301.5],
    [
      "a dash around the corner where its ring starts",
      white(
        { polygon: { rings: [points(20, 20, 60, 20, 60, 60, 20, 60)] } },
        { outline: true, lineWidth: 10, dashes: [20, 140], dashOffset: 10 },
      ),
      200,
    ],
    [
      "dots",
      white({ line: points(10, 50, 85, 50) }, { lineWidth: 20, lineCap: "LINE_CAP_ROUND", dashes: [0, 30] }),
      Math.PI * 300,
    ],
  ])("%s has its area", async (_name, step, area) => {
    expect(Math.abs((await areaOf(step)) / area - 1)).toBeLessThan(0.005);
  });

  test.each([true, false])("a crowd of rings fills as one does (antialias %s)", async (antialias) => {
    const drawn = (count) => {
      const rings = Array(count).fill(points(-5, 2, 33.3, 9, 12.2, 28));
      return samplesAfter(plinth, black(30, 30), white({ polygon: { rings } }, { antialias }));
    };
    expectNear(await drawn(301), await drawn(1), 8);
    expect(sum(await drawn(300))).toBe(0);
  });

  test("paths look as librsvg draws them", async () => {
    const numbers = (count) => fc.array(fc.integer({ min: 4, max: 60 }), { minLength: count, maxLength: count });
    const segment = fc.oneof(
      ...Object.entries({ L: 4, l: 2, H: 1, v: 1, C: 6, S: 4, Q: 4, T: 2, M: 4 }).map(([letter, count]) =>
        numbers(count).map((values) => letter + values.join(",")),
      ),
      numbers(5).map(([rx, ry, turn, x, y]) => `A${rx} ${ry} ${turn} ${x % 2}${y % 2}${x} ${y}`),
    );
    const paths = fc.array(segment, { minLength: 2, maxLength: 4 }).map((all) => `M30 3${all.join("")}z`);
    const property = fc.asyncProperty(paths, fc.boolean(), async (data, outline) => {
      const style = outline ? 'fill="none" stroke="#fff" stroke-width="5" stroke-linejoin="round"' : 'fill="#fff"';
      const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><path d="${data}" ${style} stroke-linecap="round"/></svg>`;
      const wanted = await sharp(Buffer.from(svg)).extractChannel(3).raw().toBuffer();
      const pen = outline ? { outline, lineWidth: 5, lineJoin: "LINE_JOIN_ROUND", lineCap: "LINE_CAP_ROUND" } : {};
      const drawn = await samplesAfter(plinth, black(64, 64), white({ path: { commands: data } }, pen));
      // They differ in a few pixels at a hairpin bend.
      expect(drawn.filter((sample, at) => Math.abs(sample - wanted[at]) > 64).length).toBeLessThan(6);
    });
    await fc.assert(property, { seed: 6, numRuns: 25 });
  });

  test.each([
    [{ antialias: false }],
    [{}],
    [{ lineWidth: 7 }],
    [{ lineWidth: 7, lineJoin: "LINE_JOIN_ROUND", lineCap: "LINE_CAP_ROUND", dashes: [9, 2] }],
  ])("a translucent line paints its joints and crossings once: %j", async (pen) => {
    const line = points(5, 20, 35, 20, 20, 5, 20, 35, 20, 10);
    const step = draw({ line }, { paint: paintOf({ color: "#ffffff80" }), ...pen });
    expect(Math.max(...(await samplesAfter(plinth, black(40, 40), step)))).toBe(128);
  });
});

describe("flood fill", () => {
  const flood = (x, y, border = "") => white({ flood: { seed: { x, y }, border } });

  test("does not leak through a diagonal, and stops at a border whatever lies before it", async () => {
    const wall = draw({ line: points(3, 0, 1, 2) }, { antialias: false, paint: paintOf({ color: "gray" }) });
    const speck = draw({ pixels: points(1, 0) }, { paint: paintOf({ color: "#111" }) });
    expect(await sketch(plinth, black(4, 3), wall, speck, flood(0, 0))).toEqual(["#+.+", "##+.", "#+.."]);
    expect(await sketch(plinth, black(4, 3), wall, speck, flood(0, 0, "gray"))).toEqual(["###+", "##+.", "#+.."]);
  });

  test("ends when its paint is the colour that it fills", async () => {
    expect(await sketch(plinth, black(3, 1), draw({ flood: { seed: { x: 1, y: 0 } } }))).toEqual(["..."]);
  });

  test("fills 20 MP", async () => {
    const { data } = await transform(plinth, black(5000, 4000), [flood(1, 1)], as("RAW"));
    expect(Buffer.alloc(20e6, 255).equals(data)).toBe(true);
  });

  test("fills a lattice of 250,000 branches", async () => {
    const hatch = { pattern: { $case: "name", value: "dots16" }, foreground: "white", background: "black" };
    const steps = [draw({ box: {} }, { paint: paintOf({ hatch }) }), flood(1, 1)];
    const { data } = await transform(plinth, black(1000, 1000), steps, as("RAW"));
    expect(Buffer.alloc(1e6, 255).equals(data)).toBe(true);
  });

  test("follows one corridor that winds through a whole image", async () => {
    const data = Buffer.alloc(1000 * 1000);
    for (let x = 1; x < 1000; x += 2) for (let y = 0; y < 999; y++) data[(x % 4 === 1 ? y : y + 1) * 1000 + x] = 255;
    const maze = raw({ data, width: 1000, height: 1000, channels: 1 });
    expect(Buffer.alloc(1e6, 255).equals((await transform(plinth, maze, [flood(0, 0)], as("RAW"))).data)).toBe(true);
  });
});

describe("samples", () => {
  const write = (source, given, more = {}) => samplesAfter(plinth, source, samples(given, more));

  test("fill rows of an area, clipped, and the last may be short", async () => {
    const block = { eightBit: Buffer.from([1, 2, 3, 4, 5, 6, 7, 8]) };
    expect(await write(black(3, 2), block, { left: -1, top: -1, width: 3 })).toEqual([5, 6, 0, 8, 0, 0]);
    expect(await write(black(2, 2), { eightBit: Buffer.from([1, 2, 3]) }, { left: 1 })).toEqual([0, 1, 0, 0]);
  });

  test("of every kind go to the chosen channels", async () => {
    const source = row([1, 2, 3, 4], [5, 6, 7, 8]);
    expect(await write(source, { floats: { values: [1, 0.2] } }, { channelIndexes: [3, 0] })).toEqual([
      51, 2, 3, 255, 5, 6, 7, 8,
    ]);
    expect(await write(source, { sixteenBit: { values: [65_535, 2570] } }, { channelIndexes: [1] })).toEqual([
      1, 255, 3, 4, 5, 10, 7, 8,
    ]);
    const indexed = { indexes: Buffer.from([1, 0]) };
    const colors = ["red", "#0000ff80"];
    expect(await write(source, indexed, { colors })).toEqual([0, 0, 255, 128, 255, 0, 0, 255]);
    expect(await write(source, indexed, { colors, channelIndexes: [2] })).toEqual([1, 2, 255, 4, 5, 6, 0, 8]);
  });
});

describe("refusals", () => {
  const line = { line: points(0, 0, 5, 5) };
  const attempt = (step) => transform(plinth, blank({ width: 200, height: 200, channels: 3 }), [step]);
  const byte = Buffer.from([1]);

  test.each([
    ["", { draw: {} }],
    [".line.points", draw({ line: points(1, 1) })],
    [".line.points[1].y", draw({ line: points(0, 0, 1, 1e300) })],
    [".polygon.rings", draw({ polygon: {} })],
    [".polygon.rings[0].points[2].x", draw({ polygon: { rings: [points(0, 0, 1, 1, -1e300, 0)] } })],
    [".arc.radius", draw(circle(0, 0, 1e300))],
    [".arc.center.x", draw(circle(1e300, 0, 1))],
    [".box.right", draw({ box: { left: 5, right: 4 } })],
    [".box.corner_radius", draw({ box: { cornerRadius: -1 } })],
    [".flood.seed.x", draw({ flood: { seed: { x: 200, y: 0 } } })],
    [".line_width", draw(line, { lineWidth: 1e300 })],
    [".line_width", draw({ box: {} }, { lineWidth: 2 })],
    [".outline", draw(line, { outline: true })],
    [".antialias", draw({ pixels: points(0, 0) }, { antialias: true })],
    [".line_cap", draw({ box: {} }, { outline: true, lineCap: "LINE_CAP_ROUND" })],
    [".line_join", draw({ arc: {} }, { outline: true, lineJoin: "LINE_JOIN_ROUND" })],
    [".line.skip_end", draw({ line: { ...line.line, skipEnd: true } }, { lineCap: "LINE_CAP_ROUND" })],
    [".path.nonzero", draw({ path: { commands: "M0 0h1", nonzero: false } }, { outline: true })],
    [".dashes", draw(line, { dashes: [0, 1e-300] })],
    [".dashes[1]", draw(line, { dashes: [3, -1] })],
    [".dash_offset", draw(line, { dashOffset: 1 })],
    [".paint", { draw: { ...samples({ eightBit: byte }).draw, paint: WHITE_PAINT } }],
    [".samples", draw({ samples: {} })],
    [".samples.floats.values", samples({ floats: {} })],
    [".samples.colors", samples({ eightBit: byte }, { colors: ["red"] })],
    [".samples.eight_bit", samples({ eightBit: byte })],
    [".samples.floats.values[2]", samples({ floats: { values: [0, 1, 1.5] } })],
    [".samples.indexes[0]", samples({ indexes: byte }, { colors: ["red"] })],
    [".samples.channel_indexes[0]", samples({ eightBit: byte }, { channelIndexes: [3] })],
  ])("name the field draw%s", async (field, step) => {
    await refused(attempt(step), "FIELD_INVALID", { field: `steps[0].draw${field}` });
  });

  test.each([
    ["", "the command M at character 1"],
    [" L1 1", "the command M at character 2"],
    ["M1 1L2", "a number at character 7, not the end"],
    ["M1 1L. 2", "a number at character 6"],
    ["M1 1R2 2 3 3", "a command at character 5"],
    ["M1 1z 2 2", "a command at character 7"],
    ["M1 1a1 1 0 2 0 5 5", "a flag, 0 or 1, at character 12"],
    ["M1 1e300", "a number within 10000000 of 0 at character 4"],
  ])("give the place of the fault in the path %j", async (data, message) => {
    expect((await refused(attempt(draw({ path: { commands: data } })), "FIELD_INVALID")).message).toContain(message);
  });

  test("spare a path as editors save it", async () => {
    const data = "\ufeffM 00,0\r\n\t+.2e1 , 0 2.0.1E1\r\n H-0 Z\r\n";
    expect(await sketch(plinth, black(3, 2), white({ path: { commands: data } }))).toEqual(["##.", "..."]);
  });

  test.each([
    ["dashes", draw({ line: points(-1e7, 0, 1e7, 0) }, { dashes: [0.01] })],
    ["points", draw({ path: { commands: `M${"1 1 ".repeat(100_001)}` } })],
    ["straight pieces", draw({ path: { commands: `M0 0${"Q9e6 0 0 0".repeat(200)}` } })],
    ["length of the edges", draw({ path: { commands: `M${"0 0 9 200 ".repeat(20_000)}` } })],
  ])("bound the %s of a shape", async (what, step) => {
    expect((await refused(attempt(step), "LIMIT_EXCEEDED", { limit: "shape_points" })).message).toContain(what);
  });

  test("or an image are all that extreme numbers give", async () => {
    const number = fc.constantFrom(0, 1e-300, 1e-7, 0.5, 7, -3, 32_767, 1e7, -1e7, 1e300);
    const list = fc.array(number, { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(list, list, fc.nat(3), fc.boolean(), async (n, m, kind, antialias) => {
      const shape = [
        { line: points(...n) },
        { polygon: { rings: [points(...n)] } },
        circle(n[0], n[1], Math.abs(n[2]), { startDegrees: n[3], endDegrees: n[4] }),
        { path: { commands: `M1 1A${n[0]} ${n[1]} ${n[2]} 1 0 ${n[3]} ${n[4]}T${n[5]} 2` } },
      ][kind];
      const pen = { outline: kind > 0, lineWidth: Math.abs(m[0]) % 32_768, dashes: m[1] > 1 ? [m[1], 1e4] : [] };
      const outcome = await attempt(draw(shape, { antialias, ...(m[2] > 0 ? pen : {}) })).catch((error) => error);
      expect(outcome.reason ?? outcome.width).toBeOneOf([
        200,
        "ERROR_REASON_FIELD_INVALID",
        "ERROR_REASON_LIMIT_EXCEEDED",
      ]);
    });
    await fc.assert(property, { seed: 6, numRuns: 40 });
  });
});
