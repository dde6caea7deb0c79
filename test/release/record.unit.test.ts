import { expect, test } from "vitest";
import { compare, RECORD } from "../../scripts/release/record.mjs";

test.each(Object.keys(RECORD))("%s has lost nothing, and lacks nothing", async (path) => {
  const { gone, added } = await compare(path);
  expect(gone, "these have been released, and must stay").toEqual([]);
  expect(added, "run npm run record").toEqual([]);
});
