// Installs and builds, each only if something changed. It runs before node_modules exists, so it imports no package.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./run.mjs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Plinth needs Node 20.19 or later; this is ${process.versions.node}.`);
  process.exit(1);
}

const stamp = join(root, "node_modules", ".installed-lockfile");
const wanted = createHash("sha256")
  .update(readFileSync(join(root, "package-lock.json")))
  .digest("hex");
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
  // The compiler is a development dependency, which NODE_ENV=production would leave out.
  // No dependency needs its install script, and our own would build a second time.
  // `npm pack --dry-run` and `npm install --global` hand their flags down.
  const flags = ["--include=dev", "--ignore-scripts", "--no-dry-run", "--no-global", "--loglevel=error"];
  run("npm", ["ci", ...flags], { shell: process.platform === "win32" });
  writeFileSync(stamp, wanted);
}
await import("./build.mjs");
