import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../support/tsc.ts";

const USAGE = readFileSync("test/sdk/typed-usage.mts", "utf8");

test("right usage compiles, and wrong usage does not", () => {
  const entries = readFileSync("test/sdk/typed-entries.mts", "utf8");
  expect(compile({ "usage.mts": USAGE, "entries.mts": entries })).toBe("");
});

test("the compiler's messages name the mistake", () => {
  const messages = compile({ "usage.mts": USAGE.replaceAll("// @ts-expect-error", "") });
  expect(messages).toContain("titel is not a field of this collection");
  expect(messages).toContain("price is compared with a value of another type");
  expect(messages).toMatch(/Type '"-titel"' is not assignable/);
});
