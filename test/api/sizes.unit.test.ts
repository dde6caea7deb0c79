import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { openUpload } from "../../server/dist/api/chunks.js";
import { countFitting, RESPONSE_BYTES } from "../../server/dist/api/wire-size.js";
import { DiskBuffers } from "../../server/dist/platform/files/disk-buffers.js";
import { Scratch } from "../../server/dist/platform/files/scratch.js";

test("an upload has one head, and no more bytes than the limit", async () => {
  async function upload(...later) {
    const messages = [{ head: "first", chunk: "ab" }, ...later].map((one) => ({
      ...one,
      chunk: Buffer.from(one.chunk),
    }));
    return text((await openUpload(Readable.from(messages), "head", { upload_seconds: 60, stream_bytes: 4 })).chunks);
  }
  expect(await upload({ chunk: "cd" })).toBe("abcd");
  await expect(upload({ chunk: "cde" })).rejects.toMatchObject({ metadata: { limit: "stream_bytes" } });
  await expect(upload({ head: "second", chunk: "" })).rejects.toMatchObject({ metadata: { field: "head" } });
});

test("a response has the items that fit, and at least one", () => {
  const count = (...sizes) => countFitting(sizes, (size) => size);
  expect([count(), count(RESPONSE_BYTES - 1, 1, 1), count(RESPONSE_BYTES + 1, 1)]).toEqual([0, 2, 1]);
});

test("scratch files share their room, and give it back", async () => {
  const folder = mkdtempSync(join(tmpdir(), "plinth-scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const scratch = new Scratch(folder, 10);
  const [first, second] = [await scratch.create(), await scratch.create()];
  await first.append(Buffer.alloc(6));
  await expect(second.append(Buffer.alloc(5))).rejects.toMatchObject({ reason: "OVERLOADED" });
  await first.remove();
  await second.append(Buffer.alloc(10));
  await second.remove();
  expect(readdirSync(folder)).toEqual([]);
});

test("a site has only so many disk buffers open, and one that is left frees its place", async () => {
  const buffers = new DiskBuffers(1);
  const open = (siteId) => buffers.through(siteId, (add) => add("batch"));
  const first = open(1);
  expect((await first.next()).value).toBe("batch");
  await expect(text(open(1))).rejects.toMatchObject({ reason: "OVERLOADED" });
  expect(await text(open(2))).toBe("batch");
  await first.return();
  expect(await text(open(1))).toBe("batch");
});
