// Compiles the SDK and the server, and the descriptor sets: one for reflection, and one for scopes and request checks.
// It also makes the emoji font.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeEmojiFont } from "./emoji-font.mjs";
import { buf, root, run } from "./run.mjs";

const DESCRIPTORS = "server/dist/transport/descriptors.binpb";
const RULES = "server/dist/transport/rules.binpb";
const EMOJI = ["server/dist/emoji.ttf", "server/dist/emoji-license.txt"];

// The compiler keeps the output of a source file that has been moved or deleted, and `npm pack` would ship it.
for (const part of ["sdk", "server"]) {
  const dist = join(root, part, "dist");
  for (const name of existsSync(dist) ? readdirSync(dist, { recursive: true }) : []) {
    const output = join(dist, name);
    const hasSource = existsSync(join(root, part, "src", name.replace(/\.(js|d\.ts)$/, ".ts")));
    const isKept =
      name === ".tsbuildinfo" || [DESCRIPTORS, RULES, ...EMOJI].some((path) => join(root, path) === output);
    if (!hasSource && !isKept) rmSync(output, { recursive: true, force: true });
  }
}

run(process.execPath, ["node_modules/typescript/bin/tsc", "--build", "server"]);
buf("build", "--as-file-descriptor-set", "--output", DESCRIPTORS);
buf("build", "--as-file-descriptor-set", "--exclude-source-info", "--output", RULES);
writeEmojiFont(...EMOJI.map((path) => join(root, path)));
