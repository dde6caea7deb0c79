import { expect, test } from "vitest";
import { setFilesAside } from "../../server/dist/workers/files-aside.js";

test("large buffers are set aside, wherever they lie, and the input stays as it was", () => {
  const [first, second, small] = [Buffer.alloc(40_000, 1), new Uint8Array(50_000), Buffer.alloc(10)];
  const input = { source: { data: first }, steps: [{ small }, { overlay: second }], at: new Date(0), nan: Number.NaN };
  const { rest, gaps, files } = setFilesAside(input);
  expect(gaps).toEqual([
    { path: ["source", "data"], bytes: 40_000 },
    { path: ["steps", 1, "overlay"], bytes: 50_000 },
  ]);
  expect(files.map(({ length }) => length)).toEqual([40_000, 50_000]);
  expect(rest).toEqual({ ...input, source: {}, steps: [{ small }, {}] });
  expect(input.source.data).toBe(first);
  expect(input.steps[1].overlay).toBe(second);
});
