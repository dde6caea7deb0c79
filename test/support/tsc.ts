import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { scratch } from "./plinth.ts";

/** Returns the compiler's messages for a program that imports the built SDK. `files` holds its texts by name. */
export function compile(files) {
  const cwd = mkdtempSync(join(scratch, "types-"));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("sdk"), join(cwd, "node_modules/plinth-sdk"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const options = [
    ..."--noEmit --strict --skipLibCheck --module node16 --target es2022".split(" "),
    ...Object.keys(files),
  ];
  const { stdout, stderr } = spawnSync(resolve("node_modules/.bin/tsc"), options, { cwd, encoding: "utf8" });
  return stdout + stderr;
}
