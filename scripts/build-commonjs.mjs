// Adds what only the SDK's own package needs: a second build, for `require`, and the licence.
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./run.mjs";

rmSync(join(root, "sdk/cjs"), { recursive: true, force: true });
run(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "sdk/tsconfig.commonjs.json"]);
writeFileSync(join(root, "sdk/cjs/package.json"), '{ "type": "commonjs" }\n');
copyFileSync(join(root, "LICENSE"), join(root, "sdk/LICENSE"));
