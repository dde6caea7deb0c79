// Compiles the SDK a second time, for `require`. Only its package needs this.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./run.mjs";

run(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "sdk/tsconfig.commonjs.json"]);
writeFileSync(join(root, "sdk/cjs/package.json"), '{ "type": "commonjs" }\n');
