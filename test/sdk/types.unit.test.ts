import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/plinth.ts";

const USAGE = readFileSync("test/sdk/typed-usage.mts", "utf8");

/** Returns the compiler's messages for a program that imports the built SDK. */
function compile(program) {
  const cwd = mkdtempSync(join(scratch, "types-"));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("sdk"), join(cwd, "node_modules/plinth-sdk"));
  writeFileSync(join(cwd, "usage.mts"), program);
  const options = "--noEmit --strict --skipLibCheck --module node16 --target es2022 usage.mts".split(" ");
  const { stdout, stderr } = spawnSync(resolve("node_modules/.bin/tsc"), options, { cwd, encoding: "utf8" });
  return stdout + stderr;
}

test("right usage compiles, and wrong usage does not", () => {
  expect(compile(USAGE)).toBe("");
});

test("the compiler's messages name the mistake", () => {
  const messages = compile(USAGE.replaceAll("// @ts-expect-error", ""));
  expect(messages).toContain("titel is not a field of this collection");
  expect(messages).toContain("price is compared with a value of another type");
  expect(messages).toMatch(/Type '"-titel"' is not assignable/);
});
