import { expect, test } from "vitest";
import { WriteBuffer } from "../../../../server/dist/services/image-cache/delivery/cache/write-buffer.js";

test("a site's items are written together, and count as unwritten until the write has ended", async () => {
  const writes = [];
  const writeBuffer = new WriteBuffer(60_000, (site, items) => new Promise((end) => writes.push({ site, items, end })));
  const added = [writeBuffer.add(1, "a"), writeBuffer.add(2, "b"), writeBuffer.add(1, "c")];
  const settled = writeBuffer.flush(1);
  await expect.poll(() => writes).toMatchObject([{ site: 1, items: ["a", "c"] }]);
  added.push(writeBuffer.add(1, "d"));
  expect([writeBuffer.itemsOf(1), writeBuffer.itemsOf().length]).toEqual([["a", "c", "d"], 4]);
  writes[0].end();
  await settled;
  expect(writeBuffer.itemsOf()).toEqual(["b", "d"]);

  const all = writeBuffer.flush();
  await expect.poll(() => writes).toHaveLength(3);
  for (const { end } of writes) end();
  await Promise.all([all, ...added]);
  expect(writeBuffer.itemsOf()).toEqual([]);
});

test("a batch is written though nobody asks", async () => {
  const written = [];
  await new WriteBuffer(1, async (_, items) => written.push(...items)).add(1, "a");
  expect(written).toEqual(["a"]);
});
