import type { StoredObject } from "#gen/object_store.js";
import { reachedValues } from "../field-names.js";
import { Path } from "../paths.js";
import type { Snapshots } from "../query/snapshots.js";
import { projectedNames } from "./field-uses.js";
import { checkProjected } from "./strict.js";

/**
 * Checks a get's `fields` against the strict definitions of the objects that it found. A get reads no definitions, and
 * need not for a name that selected a value, as a strict collection stores only what is declared.
 */
export async function checkProjectedObjects(
  snapshots: Snapshots,
  siteId: number,
  objects: StoredObject[],
  texts: string[],
): Promise<void> {
  if (!texts.length) return;
  const namePaths = texts.map(projectedNames);
  const lacking = objects.filter(({ fields = {} }) => namePaths.some((names) => !reachedValues(fields, names).length));
  if (!lacking.length) return;
  const catalog = await snapshots.currentCatalog(siteId);
  for (const definition of new Set(lacking.map(({ path }) => catalog.covering(Path.trusted(path).up))))
    checkProjected(definition, texts, "fields");
}
