// What has been released, beside what there is now.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../run.mjs";
import { apiLines } from "./api.mjs";
import { cliLines } from "./cli.mjs";
import { sdkLines } from "./sdk.mjs";
import { settingLines } from "./settings.mjs";

export const IMAGE = "released/api.binpb";
const read = (path) => readFileSync(join(root, path));
const linesIn = (bytes) => String(bytes).split(/\r?\n/).filter(Boolean);

/** For each file of the record: the lines of today, and how to read the recorded ones. */
export const RECORD = {
  [IMAGE]: { now: () => apiLines(read("server/dist/rpc/descriptors.binpb")), parse: apiLines },
  "released/sdk.txt": { now: sdkLines, parse: linesIn },
  "released/cli.txt": { now: cliLines, parse: linesIn },
  "released/settings.txt": { now: settingLines, parse: linesIn },
};

export async function compare(path) {
  const { now, parse } = RECORD[path];
  const present = new Set(await now());
  const recorded = new Set(existsSync(join(root, path)) ? parse(read(path)) : []);
  return {
    lines: [...present].sort(),
    gone: [...recorded].filter((line) => !present.has(line)),
    added: [...present].filter((line) => !recorded.has(line)),
  };
}
