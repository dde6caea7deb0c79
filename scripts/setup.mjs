// Installs and builds, each only if something changed. This runs before node_modules exists, so it imports no package.
import { install } from "./install.mjs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Plinth needs Node 20.19 or later; this is ${process.versions.node}.`);
  process.exit(1);
}

install(".");
await import("./build.mjs");
