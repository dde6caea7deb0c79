// Run beside a lockfile after changing dependencies, here or in a project that installs Plinth. npm leaves out
// those of canvas's platform packages that it cannot look up, and `npm ci` then refuses the lockfile.
import { readFileSync, writeFileSync } from "node:fs";

const path = "package-lock.json";
const lockfile = JSON.parse(readFileSync(path, "utf8"));
for (const [name, version] of Object.entries(lockfile.packages["node_modules/canvas"].optionalDependencies)) {
  const [, os, cpu] = name.split("-");
  lockfile.packages[`node_modules/${name}`] ??= {
    version,
    cpu: [cpu === "x86" ? "ia32" : cpu],
    optional: true,
    os: [os],
  };
}
lockfile.packages = Object.fromEntries(Object.entries(lockfile.packages).sort(([a], [b]) => a.localeCompare(b, "en")));
writeFileSync(path, `${JSON.stringify(lockfile, null, 2)}\n`);
