// The data folder's `format` file. Opening the embedded database writes to it, so the versions that decide whether this
// release may open it are recorded outside it.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { StartupError } from "../../api/errors.js";
import { VERSION } from "../../api/version.js";
import { MIN_SCHEMA, SCHEMA } from "../db/migrate.js";
import type { DatabaseSettings } from "../db/settings.js";
import { writeAtomically } from "./atomic-write.js";

/** This release writes these versions: of the folder's layout, of PGlite's PostgreSQL, and of the last breaking schema. */
const CURRENT = { format: 1, postgres: 19, schema: MIN_SCHEMA };
type Format = typeof CURRENT & { release: string };

/** Throws unless this release can open the embedded database, or there is none. It only reads. */
export function checkDataFormat({ databaseUrl, dataDir }: DatabaseSettings): void {
  const problem = !databaseUrl && problemOf(dataDir);
  if (problem) throw new StartupError(`The data folder ${dataDir} ${problem} Nothing in it has been changed.`);
}

/** Records this release's format. Call it once the embedded database has been opened and migrated. */
export async function recordDataFormat({ databaseUrl, dataDir }: DatabaseSettings): Promise<void> {
  const stored = databaseUrl ? undefined : readFormat(dataDir);
  if (databaseUrl || (stored && stored.format === CURRENT.format && stored.schema === CURRENT.schema)) return;
  const text = `${JSON.stringify({ ...CURRENT, release: VERSION })}\n`;
  await writeAtomically(join(dataDir, "format"), { replace: true, durable: true }, (file) => file.writeFile(text));
}

function problemOf(dataDir: string): string | undefined {
  const stored = readFormat(dataDir);
  if (stored === null)
    return 'has a file "format" that is damaged or not Plinth\'s. Check PLINTH_DATA_DIR, or restore a backup into a new folder.';
  const writer = stored ? `Plinth ${stored.release}` : "the release of Plinth that wrote it";
  if (stored && stored.format > CURRENT.format)
    return `has format ${stored.format}, and this release reads up to ${CURRENT.format}. Run ${writer} or a newer one.`;
  if (stored && stored.schema > SCHEMA)
    return `has schema ${stored.schema}, and this release reads up to ${SCHEMA}. Run ${writer} or a newer one.`;

  // PGlite would make a new, empty database in either case.
  const versionFile = join(dataDir, "database", "PG_VERSION");
  if (!existsSync(versionFile) && (stored || existsSync(join(dataDir, "database"))))
    return "has lost its database, or the file database/PG_VERSION. Put that back, or restore a backup into a new folder.";
  const found = existsSync(versionFile) ? readFileSync(versionFile, "utf8").trim() : undefined;
  const other = [stored?.postgres, found].find((major) => major !== undefined && Number(major) !== CURRENT.postgres);
  if (other === undefined) return undefined;
  return (
    `holds a database of PostgreSQL ${other}, and this release embeds ${CURRENT.postgres}. Serve it with ${writer}, ` +
    'run "plinth backup", and then "plinth restore" of this release with PLINTH_DATA_DIR set to a new folder.'
  );
}

/** Returns undefined if there is no file, and null if it is invalid. A later format need only have a valid number. */
function readFormat(dataDir: string): Format | undefined | null {
  const file = join(dataDir, "format");
  if (!existsSync(file)) return undefined;
  const text = readFileSync(file, "utf8");
  try {
    const stored: Format = JSON.parse(text);
    const numbers = stored.format > CURRENT.format ? [] : [stored.postgres, stored.schema];
    return [stored.format, ...numbers].every(Number.isInteger) ? stored : null;
  } catch {
    return null;
  }
}
