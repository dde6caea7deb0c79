import { expect, test } from "vitest";
import { importsOf } from "../../scripts/imports/graph.mjs";
import { brokenRules } from "../../scripts/imports/rules.mjs";

const OTHERS = {
  "main.ts": 'await import("./app.js");',
  "app.ts": 'export { a } from "./services/image-ops/index.js";',
  "api/b.ts": 'import type { A } from "./a.js";',
};
const problemsWith = (file, code) =>
  brokenRules(
    new Map(Object.entries({ ...OTHERS, [file]: code }).map(([path, text]) => [path, importsOf(path, text)])),
  );

test.each([
  ["loose.ts", "", "is on no floor"],
  ["services/new/index.ts", "", "is in no listed service"],
  ["platform/db/a.ts", 'import type { A } from "../../config/settings.js";', "config is above platform"],
  ["platform/db/a.ts", 'export * from "../../services/content/index.js";', "services is above platform"],
  ["services/content/a.ts", 'import type { A } from "../../transport/a.js";', "transport is above services"],
  ["graphics/a.ts", 'import { a } from "../services/image-ops/tasks.js";', "services is above graphics"],
  ["cli/a.ts", 'import { a } from "../app.js";', "app.ts is above cli"],
  ["lib/a.ts", 'import { a } from "../api/errors.js";', "api is above lib"],
  ["lib/a.ts", 'import type { A } from "#gen/sites.js";', "lib knows nothing of Plinth's API"],
  ["api/a.ts", 'import type { B } from "./b.js";', "import each other: api/b.ts > api/a.ts > api/b.ts"],
  ["transport/admission/a.ts", 'import type { A } from "@grpc/grpc-js";', "only transport/grpc serves gRPC"],
  ["transport/admission/a.ts", 'import type { A } from "../grpc/a.js";', "admission is shared"],
  ["transport/a.ts", 'import type { A } from "../services/sites/index.js";', "only app.ts joins it"],
  ["services/identity/a.ts", 'import { a } from "../object-store/paths.js";', "use services/object-store/index.ts"],
  ["services/object-store/a.ts", 'import type { A } from "../identity/index.js";', "may not depend on identity"],
  ["cli/a.ts", 'import { a } from "../services/content/index.js";', "use services/content/offline.ts"],
  ["cli/a.ts", 'import { a } from "../../../sdk/src/index.js";', "as #sdk"],
  ["services/image-ops/index.ts", 'import sharp from "sharp";', "loads sharp: main.ts > app.ts > services/image-ops/"],
  ["services/image-ops/index.ts", 'await import("woff2-encoder/decompress");', "loads woff2-encoder"],
  ["services/image-ops/index.ts", 'createRequire(import.meta.url)("canvas");', "loads canvas"],
])("%s may not say %s", (file, code, problem) => {
  expect(problemsWith(file, code)).toEqual([expect.stringContaining(problem)]);
});

test.each([
  [
    "services/identity/a.ts",
    'import { a } from "../object-store/index.js"; import { b } from "../../platform/db/any.js";',
  ],
  ["services/image-ops/index.ts", 'import type { Sharp } from "sharp"; export type { Canvas } from "canvas";'],
  ["services/image-ops/tasks.ts", 'import sharp from "sharp"; import { a } from "../assets/tasks.js";'],
])("%s may say %s", (file, code) => {
  expect(problemsWith(file, code)).toEqual([]);
});
