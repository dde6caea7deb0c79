// npm runs this after `npm install` in a clone, and before it packs one, which an install from git does too.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./run.mjs";

const hasCompiler = existsSync(join(root, "node_modules/typescript"));
// npm sets NODE_ENV for `--omit=dev`.
const omitsCompiler = process.env.NODE_ENV === "production" && ["install", "ci"].includes(process.env.npm_command);

if (hasCompiler) await import("./build.mjs");
else if (omitsCompiler) console.error("Plinth was not built, as this install leaves out the compiler.");
else await import("./setup.mjs");
