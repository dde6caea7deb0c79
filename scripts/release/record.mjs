// Compares the names that are recorded in released/ with those that exist now.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../run.mjs";
import { apiLines } from "./api.mjs";
import { cliLines } from "./cli.mjs";
import { sdkLines, shownInDocs } from "./sdk.mjs";
import { settingLines } from "./settings.mjs";

export const IMAGE = "released/api.binpb";
const read = (path) => readFileSync(join(root, path));
const linesIn = (bytes) => String(bytes).split(/\r?\n/).filter(Boolean);

/** For each file, `now` lists the current lines, `parse` reads the recorded ones, and `promised` picks the new ones to record. */
export const RECORD = {
  [IMAGE]: { now: () => apiLines(read("server/dist/transport/descriptors.binpb")), parse: apiLines },
  "released/sdk.txt": { now: sdkLines, parse: linesIn, promised: shownInDocs },
  "released/cli.txt": { now: cliLines, parse: linesIn },
  "released/settings.txt": { now: settingLines, parse: linesIn },
};

export async function compare(path) {
  const { now, parse, promised = () => () => true } = RECORD[path];
  const present = new Set(await now());
  const recorded = new Set(existsSync(join(root, path)) ? parse(read(path)) : []);
  const isPromised = promised();
  const lines = [...present].filter((line) => recorded.has(line) || isPromised(line)).sort();
  return {
    lines,
    gone: [...recorded].filter((line) => !present.has(line)),
    added: lines.filter((line) => !recorded.has(line)),
  };
}

/** Returns the removed lines whose name, such as a flag or a field, is in no code span of the changelog's newest section. */
export function unannounced(lines, changelog) {
  const [, newest = ""] = changelog.split(/^## /m);
  const named = new Set(newest.match(/`[^`]+`/g)?.flatMap((span) => span.match(/[\w-]+/g) ?? []));
  const nameOf = (line) => line.replace(/, scope .*| VALUE$| ARGUMENT\d.*/, "").match(/[\w-]+$/)[0];
  return lines.filter((line) => !named.has(nameOf(line)));
}
