import { describe, expect, test } from "vitest";
import { as, file, paint, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const read = async (data, more = {}, steps = []) => (await transform(plinth, file(data, more), steps, as("RAW"))).data;
const busy = (channels) =>
  paint(40, 33, (x, y) => [(x * 37 + y * y * 5) & 255, (x * y) & 255, (y * 29) & 255].slice(0, channels));

function segment(marker, body) {
  return [0xff, marker, (body.length + 2) >> 8, (body.length + 2) & 255, ...body];
}

/** Builds a flat JPEG of 8×17 pixels. Its only Huffman codes are one zero bit, so each block is the byte 0x3f. */
function flatJpeg(components, scans, more = []) {
  const table = (kind) => segment(0xc4, [kind, 1, ...Array(15).fill(0), 0]);
  return Buffer.from([
    ...[0xff, 0xd8, ...segment(0xdb, [0, ...Array(64).fill(1)]), ...table(0), ...table(0x10), ...more],
    ...segment(0xc0, [8, 0, 17, 0, 8, components.length, ...components.flatMap((id) => [id, 0x11, 0])]),
    ...components.flatMap((id) => [...segment(0xda, [1, id, 0, 0, 63, 0]), ...scans]),
    ...[0xff, 0xd9],
  ]);
}

const withStrayBytes = (data) => {
  const at = data.indexOf(Buffer.of(0xff, 0xc4));
  return Buffer.concat([data.subarray(0, at), Buffer.of(1, 2, 3), data.subarray(at)]);
};

describe.each([
  ["baseline", () => busy(3).jpeg().toBuffer()],
  ["gray", () => busy(1).jpeg().toBuffer()],
  ["progressive", () => busy(3).jpeg({ progressive: true }).toBuffer()],
  ["progressive with optimised scans", () => busy(3).jpeg({ mozjpeg: true }).toBuffer()],
  ["with stray bytes", async () => withStrayBytes(await busy(3).jpeg().toBuffer())],
  ["with restart markers", () => flatJpeg([1], [0x3f, 0xff, 0xd0, 0x3f, 0xff, 0xd1, 0x3f], segment(0xdd, [0, 1]))],
  ["with a scan for each component", () => flatJpeg([1, 2, 3], [0x03])],
])("a JPEG, %s,", (_, make) => {
  test("is read without its end marker, or with half of it", async () => {
    const data = await make();
    for (const steps of [[], [{ resize: { width: 4 } }]]) {
      const whole = await read(data, {}, steps);
      for (const lost of [1, 2]) expect(await read(data.subarray(0, -lost), {}, steps)).toEqual(whole);
    }
  });

  test("is refused if it lacks more, unless a part will do", async () => {
    const data = await make();
    const firstScan = data.indexOf(Buffer.of(0xff, 0xda));
    // These cuts are at the end, and around each marker between the scans and within them.
    const isNearMarker = (at) => [0, 1, 2].some((back) => data[at - back] === 0xff && data[at - back + 1]);
    for (let length = firstScan + 10; length < data.length - 2; length++) {
      if (length < data.length - 8 && !isNearMarker(length)) continue;
      await refused(read(data.subarray(0, length)), "IMAGE_UNREADABLE", { format: "JPEG" });
    }
    expect((await read(data.subarray(0, -3), { allowPartial: true })).length).toBe((await read(data)).length);
  });
});
