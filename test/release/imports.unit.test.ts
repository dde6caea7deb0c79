import { expect, test } from "vitest";
import { importsOf } from "../../scripts/imports/graph.mjs";
import { brokenRules } from "../../scripts/imports/rules.mjs";

const ABOVE = { "cli/main.ts": 'await import("../app.js");', "app.ts": 'export { a } from "./images/index.js";' };
const problemsWith = (file, code) =>
  brokenRules(new Map(Object.entries({ ...ABOVE, [file]: code }).map(([path, text]) => [path, importsOf(path, text)])));

test.each([
  ["identity/a.ts", 'import { a } from "../store/paths.js";', "use store/index.ts"],
  ["store/a/b.ts", 'import type { A } from "../../identity/index.js";', "store may not depend on identity"],
  ["db/a.ts", 'export * from "../store/index.js";', "a lower folder imports no service"],
  ["db/a.ts", 'import { a } from "../app.js";', "is above them"],
  ["store/a.ts", 'import { a } from "../cli/program.js";', "nothing imports the command line"],
  ["cli/a.ts", 'import { a } from "../store/index.js";', "use store/offline.ts"],
  ["cli/a.ts", 'import { a } from "../../../sdk/src/index.js";', "as #sdk"],
  ["images/index.ts", 'import sharp from "sharp";', "loads sharp: cli/main.ts > app.ts > images/index.ts > sharp"],
  ["images/index.ts", 'await import("woff2-encoder/decompress");', "loads woff2-encoder"],
  ["images/index.ts", 'createRequire(import.meta.url)("canvas");', "loads canvas"],
])("%s may not say %s", (file, code, problem) => {
  expect(problemsWith(file, code)).toEqual([expect.stringContaining(problem)]);
});

test.each([
  ["identity/a.ts", 'import { a } from "../store/index.js"; import { b } from "../db/any.js";'],
  ["images/index.ts", 'import type { Sharp } from "sharp"; export type { Canvas } from "canvas";'],
  ["images/jobs.ts", 'import sharp from "sharp"; import { a } from "../text/jobs.js";'],
])("%s may say %s", (file, code) => {
  expect(problemsWith(file, code)).toEqual([]);
});
