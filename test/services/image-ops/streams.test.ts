import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { TransformStreamRequest } from "plinth-sdk";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { Scratch } from "../../../server/dist/platform/files/scratch.js";
import { transformStream } from "../../../server/dist/services/image-ops/streams.js";
import { transformFile } from "../../../server/dist/services/image-ops/transform.js";
import { as, blank, quadrants, raw, step } from "../../support/images.ts";
import { client, newFolder, refused } from "../../support/plinth.ts";

const { imageOps } = client();
const forever = () => new Promise(() => {});

async function* upload(head, data = Buffer.alloc(0), size = 2 ** 20) {
  yield head;
  for (let at = 0; at < data.length; at += size) yield { chunk: data.subarray(at, at + size) };
}

async function download(responses) {
  const messages = [];
  for await (const message of responses) messages.push(message);
  const sizes = messages.map(({ chunk }) => chunk.length);
  return { ...messages[0].response.image, data: Buffer.concat(messages.map(({ chunk }) => chunk)), sizes };
}

test("an image larger than a message goes in and comes out whole", async () => {
  const shape = { width: 3400, height: 3300, channels: 3 };
  const samples = randomBytes(3400 * 3300 * 3);
  const tiff = await sharp(samples, { raw: shape }).flip().tiff({ compression: "none" }).toBuffer();
  const request = { steps: [step({ flip: { vertical: true } })], output: as("RAW") };
  const image = await download(imageOps.transformStream(upload({ request }, tiff)));
  expect(image).toMatchObject(shape);
  expect([image.data.equals(samples), Math.max(...image.sizes)]).toEqual([true, 2 ** 20]);
  expect((await imageOps.inspectStream(upload({}, tiff))).info).toMatchObject({
    ...shape,
    format: "IMAGE_FORMAT_TIFF",
  });
});

test("raw samples can come in chunks, and a source of its own takes none", async () => {
  const request = { source: raw({ width: 3, height: 1, channels: 1 }), steps: [step({ invert: {} })] };
  const { data } = await download(imageOps.transformStream(upload({ request }, Buffer.from([1, 2, 3]), 1)));
  expect([...data]).toEqual([254, 253, 252]);
  const own = { request: { source: blank({ width: 2, height: 2 }) } };
  expect((await download(imageOps.transformStream(upload(own)))).width).toBe(2);
  await refused(download(imageOps.transformStream(upload(own, data))), "FIELD_INVALID", { field: "chunk" });
});

test("a stream that is empty, cut short or has two requests is refused", async () => {
  const png = await quadrants(300, 300).png().toBuffer();
  async function* send(...messages) {
    yield* messages;
  }
  const transform = (...messages) => download(imageOps.transformStream(send(...messages)));
  await refused(transform(), "REQUEST_MALFORMED");
  await refused(transform({ chunk: png }), "FIELD_INVALID", { field: "request" });
  await refused(transform({ request: {}, chunk: png }, { request: {} }), "FIELD_INVALID", { field: "request" });
  await refused(transform({ request: {}, chunk: png.subarray(0, png.length / 2) }), "IMAGE_UNREADABLE");
  await refused(imageOps.inspectStream(send({})), "IMAGE_UNREADABLE");
});

test.each(["jpeg", "png"])("Inspect answers from the start of a %s that never ends", async (format) => {
  const data = await quadrants(30, 20).resize(1500).withMetadata({ orientation: 6 }).toFormat(format).toBuffer();
  async function* start() {
    yield* upload({}, data.subarray(0, 3000), 100);
    await forever();
  }
  expect((await imageOps.inspectStream(start())).info).toMatchObject({ width: 1000, height: 1500 });
});

test("Inspect reads on if the file's size is limited", async () => {
  const data = await quadrants(300, 200).jpeg().toBuffer();
  const head = { source: { limits: { maxBytes: data.length - 1 } } };
  await refused(imageOps.inspectStream(upload(head, data, 100)), "LIMIT_EXCEEDED", { actual: String(data.length) });
});

test("streams are bounded in size, in time and on disk, and leave no file", async () => {
  const folder = newFolder();
  const scratch = new Scratch(folder, 2000);
  const limits = { ...readSettings({}).limits, stream_bytes: 1000, upload_seconds: 0.05 };
  const run = (_lane, _job, request) => transformFile(request, { limits, reserveMemory: async () => {} });
  async function* completed(messages) {
    for await (const message of messages) yield TransformStreamRequest.create(message);
  }
  const failureOf = (messages) =>
    download(transformStream(completed(messages), {}, { run, scratch, limits })).then(
      () => "none",
      ({ reason, metadata }) => metadata?.limit ?? reason,
    );
  async function* stalled() {
    yield { request: {}, chunk: Buffer.alloc(900) };
    await forever();
  }

  expect(await failureOf(upload({ request: {} }, Buffer.alloc(1001), 100))).toBe("stream_bytes");
  const large = { source: blank({ width: 100, height: 100 }), output: as("RAW") };
  expect(await failureOf(upload({ request: large }))).toBe("stream_bytes");
  expect(await failureOf(stalled())).toBe("upload_seconds");
  const other = await scratch.create();
  other.grow(1101);
  expect(await failureOf(stalled())).toBe("OVERLOADED");
  await other.remove();
  expect(readdirSync(folder)).toEqual([]);
});
