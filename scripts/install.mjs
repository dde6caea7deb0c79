// This file runs before node_modules exists, so it imports no package.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./run.mjs";

/** Installs the dependencies of the package in a folder of the project, unless its lockfile is already installed. */
export function install(folder) {
  const cwd = join(root, folder);
  const stamp = join(cwd, "node_modules", ".installed-lockfile");
  const hash = createHash("sha256")
    .update(readFileSync(join(cwd, "package-lock.json")))
    .digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  // The compiler is a development dependency, which NODE_ENV=production would leave out.
  // No dependency needs its install script, and our own would build a second time.
  // `npm pack --dry-run` and `npm install --global` pass their flags down.
  const flags = ["--include=dev", "--ignore-scripts", "--no-dry-run", "--no-global", "--loglevel=error"];
  run("npm", ["ci", ...flags], { cwd, shell: process.platform === "win32" });
  writeFileSync(stamp, hash);
}
