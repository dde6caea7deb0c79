// Run beside a lockfile after changing dependencies, here or in a project that installs Plinth. npm leaves out
// those of a native library's platform packages that it cannot look up, and `npm ci` then refuses the lockfile.
import { readFileSync, writeFileSync } from "node:fs";

const path = "package-lock.json";
const lockfile = JSON.parse(readFileSync(path, "utf8"));
for (const library of ["canvas", "@napi-rs/woff-build"]) {
  for (const [name, version] of Object.entries(lockfile.packages[`node_modules/${library}`].optionalDependencies)) {
    const [, os, cpu] = name.slice(library.length).split("-");
    const platform = os === "wasm32" ? { cpu: [os] } : { cpu: [cpu === "x86" ? "ia32" : cpu], os: [os] };
    lockfile.packages[`node_modules/${name}`] ??= { version, optional: true, ...platform };
  }
}
lockfile.packages = Object.fromEntries(Object.entries(lockfile.packages).sort(([a], [b]) => a.localeCompare(b, "en")));
writeFileSync(path, `${JSON.stringify(lockfile, null, 2)}\n`);
