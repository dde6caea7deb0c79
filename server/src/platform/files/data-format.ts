// The data folder's `format` file. Opening the embedded database writes to it, so all that can refuse it is kept outside.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StartupError } from "../../api/errors.js";
import { VERSION } from "../../api/version.js";
import { MIN_SCHEMA, SCHEMA } from "../db/migrate.js";
import type { DatabaseSettings } from "../db/settings.js";
import { writeAtomically } from "./atomic-write.js";

/** What this release writes: the folder's layout, PGlite's major version of PostgreSQL, and the last breaking schema. */
const PRESENT = { format: 1, postgres: 19, schema: MIN_SCHEMA };
type Format = typeof PRESENT & { release: string };

/** Throws unless this release can open the embedded database, or there is none. It only reads. */
export function checkDataFormat({ databaseUrl, dataDir }: DatabaseSettings): void {
  const problem = !databaseUrl && problemOf(dataDir);
  if (problem) throw new StartupError(`The data folder ${dataDir} ${problem} Nothing in it has been changed.`);
}

/** Call it once the embedded database has been opened and migrated. */
export async function recordDataFormat({ databaseUrl, dataDir }: DatabaseSettings): Promise<void> {
  const stored = databaseUrl ? undefined : readFormat(dataDir);
  if (databaseUrl || (stored && stored.format === PRESENT.format && stored.schema === PRESENT.schema)) return;
  const text = `${JSON.stringify({ ...PRESENT, release: VERSION })}\n`;
  await writeAtomically(join(dataDir, "format"), { replace: true, durable: true }, (file) => file.writeFile(text));
}

function problemOf(dataDir: string): string | undefined {
  const stored = readFormat(dataDir);
  if (stored === null)
    return 'has a file "format" that is damaged or not Plinth\'s. Check PLINTH_DATA_DIR, or restore a backup into a new folder.';
  const writer = stored ? `Plinth ${stored.release}` : "the release of Plinth that wrote it";
  if (stored && stored.format > PRESENT.format)
    return `has format ${stored.format}, and this release reads up to ${PRESENT.format}. Run ${writer} or a newer one.`;
  if (stored && stored.schema > SCHEMA)
    return `has schema ${stored.schema}, and this release reads up to ${SCHEMA}. Run ${writer} or a newer one.`;

  // PGlite would make a new, empty database in either case.
  const versionFile = join(dataDir, "database", "PG_VERSION");
  if (!existsSync(versionFile) && (stored || existsSync(join(dataDir, "database"))))
    return "has lost its database, or the file database/PG_VERSION. Put that back, or restore a backup into a new folder.";
  const found = existsSync(versionFile) ? readFileSync(versionFile, "utf8").trim() : undefined;
  const other = [stored?.postgres, found].find((major) => major !== undefined && Number(major) !== PRESENT.postgres);
  if (other === undefined) return undefined;
  return (
    `holds a database of PostgreSQL ${other}, and this release embeds ${PRESENT.postgres}. Serve it with ${writer}, ` +
    'run "plinth backup", and then "plinth restore" of this release with PLINTH_DATA_DIR set to a new folder.'
  );
}

/** Undefined if there is no file, and null if it makes no sense. Of a later format, only the number is sure to. */
function readFormat(dataDir: string): Format | undefined | null {
  const file = join(dataDir, "format");
  if (!existsSync(file)) return undefined;
  const text = readFileSync(file, "utf8");
  try {
    const stored: Format = JSON.parse(text);
    const numbers = stored.format > PRESENT.format ? [] : [stored.postgres, stored.schema];
    return [stored.format, ...numbers].every(Number.isInteger) ? stored : null;
  } catch {
    return null;
  }
}
