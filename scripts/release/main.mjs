// Adds what is new to released/. It writes nothing if anything recorded is gone.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buf, root } from "../run.mjs";
import { compare, IMAGE, RECORD } from "./record.mjs";

if (existsSync(join(root, IMAGE))) buf("breaking", "proto", "--against", IMAGE);
const files = await Promise.all(Object.keys(RECORD).map(async (path) => ({ path, ...(await compare(path)) })));
const gone = files.flatMap(({ path, gone }) => gone.map((line) => `  ${path}: ${line}`));
if (gone.length) {
  console.error(`These have been released, and must stay:\n${gone.join("\n")}`);
  process.exit(1);
}

mkdirSync(join(root, "released"), { recursive: true });
for (const { path, lines, added } of files) {
  if (path === IMAGE) buf("build", "proto", "--exclude-source-info", "--output", IMAGE);
  else writeFileSync(join(root, path), `${lines.join("\n")}\n`);
  console.log(`${path}: ${added.length} added`);
}
