import { expect, test } from "vitest";
import { MemoryBudget } from "../../server/dist/workers/memory-budget.js";

test("claims are granted in order while they fit, and one larger than the budget runs alone", () => {
  const budget = new MemoryBudget(100);
  const granted = [];
  const claim = (bytes) => budget.claim(bytes, () => granted.push(bytes));
  const releases = [60, 40, 500, 2, 1].map(claim);
  expect(granted).toEqual([60, 40]);
  releases[3]();
  releases[0]();
  expect(granted).toEqual([60, 40]);
  releases[1]();
  expect(granted).toEqual([60, 40, 500]);
  releases[2]();
  expect(granted).toEqual([60, 40, 500, 1]);
});
