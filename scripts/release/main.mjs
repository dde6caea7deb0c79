// Adds new API names to released/. If a recorded name has been removed, the script writes nothing, unless `--breaking`
// is given and CHANGELOG.md names each removal.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { buf, root } from "../run.mjs";
import { compare, IMAGE, RECORD, unannounced } from "./record.mjs";

const { breaking } = parseArgs({ options: { breaking: { type: "boolean" } } }).values;

function refuse(lines, message) {
  if (!lines.length) return;
  console.error([message, ...lines].join("\n  "));
  process.exit(1);
}

const files = await Promise.all(Object.keys(RECORD).map(async (path) => ({ path, ...(await compare(path)) })));
const removed = files.flatMap(({ gone }) => gone);
if (breaking) {
  const changelog = readFileSync(join(root, "CHANGELOG.md"), "utf8");
  refuse(unannounced(removed, changelog), "Give each of these an upgrade step in CHANGELOG.md that names it:");
} else {
  refuse(removed, 'These have been released. Bring them back, or remove them by "npm run record -- --breaking":');
  if (existsSync(join(root, IMAGE))) buf("breaking", "proto", "--against", IMAGE);
}

mkdirSync(join(root, "released"), { recursive: true });
for (const { path, lines, added, gone } of files) {
  if (path === IMAGE) buf("build", "proto", "--exclude-source-info", "--output", IMAGE);
  else writeFileSync(join(root, path), `${lines.join("\n")}\n`);
  console.log(`${path}: ${added.length} added, ${gone.length} removed`);
}
