import { expect, test } from "vitest";
import { Backlog } from "../../../server/dist/services/image-cache/write-buffer.js";

test("a site's items are written together, and count as unwritten until the write has ended", async () => {
  const writes = [];
  const backlog = new Backlog(60_000, (site, items) => new Promise((end) => writes.push({ site, items, end })));
  const added = [backlog.add(1, "a"), backlog.add(2, "b"), backlog.add(1, "c")];
  const settled = backlog.settle(1);
  await expect.poll(() => writes).toMatchObject([{ site: 1, items: ["a", "c"] }]);
  added.push(backlog.add(1, "d"));
  expect([backlog.itemsOf(1), backlog.itemsOf().length]).toEqual([["a", "c", "d"], 4]);
  writes[0].end();
  await settled;
  expect(backlog.itemsOf()).toEqual(["b", "d"]);

  const all = backlog.settle();
  await expect.poll(() => writes).toHaveLength(3);
  for (const { end } of writes) end();
  await Promise.all([all, ...added]);
  expect(backlog.itemsOf()).toEqual([]);
});

test("a batch is written though nobody asks", async () => {
  const written = [];
  await new Backlog(1, async (_, items) => written.push(...items)).add(1, "a");
  expect(written).toEqual(["a"]);
});
