import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BadBackup, readFrames, writeFrames } from "../../../server/dist/services/installation/frames.js";
import { take } from "../../support/store.ts";

const END = { kind: "E", payload: Buffer.from("{}") };
const payloads = fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes));
const frameLists = fc.array(fc.record({ kind: fc.constantFrom(..."MBDTR"), payload: payloads }), { maxLength: 5 });
const OPTIONS = { seed: 1, numRuns: 20 };

const fileOf = (bytes) => ({
  stat: async () => ({ size: bytes.length }),
  read: async (into, offset, length, at) => ({ bytesRead: bytes.copy(into, offset, at, at + length) }),
});
const read = (bytes) => take(readFrames(fileOf(bytes)));
const isRefused = (bytes) =>
  read(bytes).then(
    () => false,
    (error) => error instanceof BadBackup,
  );

test("frames are read as written, and every cut, changed byte and addition is noticed", async () => {
  const property = fc.asyncProperty(frameLists, fc.integer({ min: 1, max: 255 }), async (frames, bits) => {
    const bytes = await buffer(writeFrames([...frames, END]));
    expect(await read(bytes)).toEqual([...frames, END]);
    const spoiled = [...bytes.keys()].flatMap((at) => [
      bytes.subarray(0, at),
      Buffer.from(bytes.with(at, bytes[at] ^ bits)),
    ]);
    for (const one of [...spoiled, Buffer.concat([bytes, Buffer.of(bits)])]) expect(await isRefused(one)).toBe(true);
  });
  await fc.assert(property, OPTIONS);
});

test("a frame that is dropped or moved is noticed", async () => {
  const frames = ["a", "b", "c"].map((text) => ({ kind: "D", payload: Buffer.from(text) }));
  const [a, b, c, end] = await take(writeFrames([...frames, END]));
  for (const parts of [
    [a, c, end],
    [a, c, b, end],
  ])
    await expect(read(Buffer.concat(parts))).rejects.toThrow(/damaged: the part at byte 58/);
});

test("another kind of file, and a later format, are named as such", async () => {
  await expect(read(Buffer.from("PGDMP"))).rejects.toThrow("not a backup of Plinth");
  await expect(read(Buffer.from("plinth backup 2\n…"))).rejects.toThrow(/format 2.*newer Plinth/);
});
