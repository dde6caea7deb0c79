import { expect, test } from "vitest";
import { foldCase, foldCaseAndAccents } from "../../server/src/lib/text/folding.ts";

test("marks are sorted in runs of at most 30, so that a long run costs no more than its length", () => {
  const pile = (count) => `x${"\u0301".repeat(count)}${"\u0316".repeat(count)}`;
  expect(foldCase(pile(15))).toBe(pile(15).normalize("NFC"));
  const runs = foldCase(pile(1000)).slice(1).split("\u034f");
  expect(Math.max(...runs.map((run) => run.length))).toBe(30);
  expect(foldCaseAndAccents(pile(1000))).toBe("x");
});
