import { expect, test } from "vitest";
import { black, row, samplesAfter, sketch } from "../../support/drawing.ts";
import { as, BLUE, blank, expectNear, file, paint, RED, rgbaOf, step, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const white = (width, height) => blank({ width, height, channels: 1, color: "white" });

test.each([
  ["at an offset, clipped", { source: white(2, 2), left: -1, top: 1 }, "... #.."],
  ["far outside", { source: white(2, 2), left: 2 ** 31 - 1, top: -(2 ** 31) }, ".. .."],
  [
    "with margins from a corner",
    { source: white(2, 1), gravity: "GRAVITY_BOTTOM_RIGHT", left: 1, top: 1 },
    ".... .##. ....",
  ],
  ["right of the middle", { source: white(1, 1), gravity: "GRAVITY_CENTER", left: 1 }, "... ..# ..."],
  [
    "tiled in every direction",
    { source: white(2, 1), tile: true, tileGap: 1, left: 2, top: 2 },
    "#.##.# ...... #.##.#",
  ],
  ["tiled with the widest gap", { source: white(1, 1), tile: true, tileGap: 2 ** 32 - 1, left: 1, top: 1 }, "... .#."],
  ["tiled without gaps", { source: row([255], [0], [0]), tile: true, left: 1 }, ".#..#. .#..#."],
  ["after its own steps", { source: row([255], [0]), steps: [step({ flip: { horizontal: true } })] }, ".#."],
  ["at a share of the width", { source: white(40, 20), relativeWidth: 0.5 }, "####.... ####.... ........"],
  ["through a smaller mask", { source: white(4, 2), mask: row([255], [0], [9]), left: 1 }, ".#.+. ....."],
  ["through a mask on each tile", { source: white(2, 1), mask: row([0], [255]), tile: true, left: 1 }, "#.#.# #.#.#"],
  ["through a mask that is scaled with it", { source: white(2, 1), mask: white(1, 1), relativeWidth: 1 }, "##.. ##.."],
])("an overlay lies %s", async (_name, overlay, image) => {
  const rows = image.split(" ");
  expect(await sketch(plinth, black(rows[0].length, rows.length), { overlay })).toEqual(rows);
});

test.each([
  ["colour on gray turns gray", [0], [0, 255, 0], {}, [180]],
  ["gray spreads over colour", [0, 0, 100], [200, 51], {}, [40, 40, 120]],
  ["alpha, mask and opacity multiply", [0], [200, 51], { mask: row([51, 0, 0]), opacity: 0.5 }, [4]],
  ["an invisible pixel leaves a faint one alone", [200, 100, 50, 3], [9, 0], {}, [200, 100, 50, 3]],
  ["a paste replaces alpha", [1, 2, 3, 255], [200, 100, 50, 3], { blend: "BLEND_REPLACE" }, [200, 100, 50, 3]],
  ["a paste lies on black where there is no alpha", [9], [200, 51], { blend: "BLEND_REPLACE" }, [40]],
  ["only the chosen channels change", [1, 2, 3], [10], { blend: "BLEND_ADD", channelIndexes: [1] }, [1, 12, 3]],
])("%s", async (_name, under, over, more, wanted) => {
  expect(await samplesAfter(plinth, row(under), { overlay: { source: row(over), ...more } })).toEqual(wanted);
});

test("a tile of one pixel covers a large image", async () => {
  const { data } = await transform(
    plinth,
    black(3000, 2000),
    [{ overlay: { source: row([7]), tile: true } }],
    as("RAW"),
  );
  expect(Buffer.alloc(6e6, 7).equals(data)).toBe(true);
});

test("every frame of an animation is marked", async () => {
  const gif = await paint(8, 16, (_x, y) => (y < 8 ? RED : BLUE), 8)
    .gif()
    .toBuffer();
  const overlay = { source: white(4, 4), relativeWidth: 0.25 };
  const { at } = await rgbaOf(await transform(plinth, gif, [{ overlay }], as("GIF")), { animated: true });
  expectNear([at(1, 1), at(2, 2), at(1, 9), at(2, 10)], [[255, 255, 255], RED, [255, 255, 255], BLUE], 4);
});

test.each([
  ["source", { source: undefined }],
  ["opacity", { opacity: -1 }],
  ["tile_gap", { tileGap: 1 }],
  ["gravity", { gravity: "GRAVITY_ATTENTION" }],
  ["relative_width", { relativeWidth: 2 }],
  ["channel_indexes[0]", { channelIndexes: [1] }],
  ["steps[0]", { steps: [{}] }],
])("a refusal names overlay.%s", async (field, more) => {
  const call = transform(plinth, black(2, 2), [{ overlay: { source: white(1, 1), ...more } }]);
  await refused(call, "FIELD_INVALID", { field: `steps[0].overlay.${field}` });
});

test("a source that would swell past the limits is refused, as is one that is no image", async () => {
  const attempt = (overlay) => transform(plinth, black(2000, 2), [{ overlay }]);
  await refused(attempt({ source: white(1, 1000), relativeWidth: 1 }), "LIMIT_EXCEEDED", { limit: "result_pixels" });
  await expect(attempt({ source: file(Buffer.from("not an image")) })).rejects.toThrow("steps[0].overlay.source");
});
