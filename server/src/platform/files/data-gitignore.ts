// Keeps the data folder out of git, as it holds the root key and the secret and by default lies in the user's project.
// The entries are named one by one, because the folder may also hold files of the user's own.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Log } from "../telemetry/log.js";

/** Lists all that Plinth writes into the folder. The `.partial` and `.new` entries are drafts that a crash can leave. */
const ENTRIES = [
  ...["root-key", ".root-key.*.partial", "secret", ".secret.*.partial", "format", ".format.*.partial", "lock"],
  ...["database", "database.new", "blobs", "copies", "scratch"],
];

/** Adds the rules that the folder's .gitignore lacks. Call it before anything else is written there. */
export function ignoreDataInGit(dataDir: string, log: Log): void {
  const file = join(dataDir, ".gitignore");
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const text = existsSync(file) ? readFileSync(file, "utf8") : "";
    // Beside the user's files, the .gitignore is theirs to commit.
    const isDedicated = readdirSync(dataDir).every((name) => ENTRIES.includes(name));
    const rules = (isDedicated ? [".gitignore", ...ENTRIES] : ENTRIES).map((name) => `/${name}`);
    const present = text.split(/\r?\n/);
    const missing = rules.filter((rule) => !present.includes(rule));
    if (missing.length)
      appendFileSync(file, `${text && "\n"}# Plinth's data and secrets\n${missing.join("\n")}\n`, { flush: true });
  } catch (err) {
    // With PostgreSQL, S3 and secrets from the environment, a server can run on a read-only folder.
    log.warn({ err, file }, "the data folder could not be kept out of git");
  }
}
