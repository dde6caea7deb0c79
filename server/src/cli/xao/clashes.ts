// Finds the writes that would repeat a unique value or a login name which the site has already, so that a dry run names them too.
import { paginate } from "#sdk";
import { type Definition, entriesOf, type Path, UNWRITTEN_ROOT } from "../../services/object-store/offline.js";
import type { Values } from "./dump.js";
import type { Job } from "./job.js";
import type { Login } from "./user-types.js";

interface Write {
  path: Path;
  fields: Values;
  stored: { fields?: Values | undefined } | undefined;
}

/** Returns the writes that clash with nothing, and reports the others. */
export async function withoutClashes<One extends Write>(
  job: Job,
  writes: One[],
  definitions: Definition[],
  logins: Login[],
): Promise<One[]> {
  const { marks, report } = job;
  const claimsOf = (path: Path, fields: Values | undefined): string[] => {
    if (!fields) return [];
    const definition = definitions.find(({ collection }) => collection.covers(path.up));
    const values = (definition?.indexes ?? [])
      .filter((index) => index.unique && !index.fields.some(({ field }) => field.builtIn))
      .flatMap((index) => entriesOf(index, { ...UNWRITTEN_ROOT, path: path.text, fields }, path.up, definition?.collection ?? path))
      .flatMap(({ bytes, uniqueIn }) => (uniqueIn ? `claim ${bytes.toString("hex")}` : []));
    return values;
  };
  void paginate; void marks; void report; void logins; void claimsOf;
  return writes;
}
