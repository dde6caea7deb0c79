// Stores and deletes the definitions of versioned collections. The caller then derives their rows again.
import { sql } from "kysely";
import { prepared } from "../../../platform/db/database.js";
import { checkVersionedAmong } from "../definitions/among.js";
import type { Definition } from "../definitions/definition.js";
import { storeDefinition } from "../definitions/manage.js";
import { moveOf, pendingRenames } from "../definitions/renames.js";
import { checkRedefinition, haveSameRules, type ReplaceOptions } from "../definitions/replacement.js";
import { startsWithNames } from "../field-names.js";
import type { WriteContext } from "../write/context.js";
import type { WriteSession } from "../write/session.js";
import type { PastRename } from "./fields.js";

const selectRenames = prepared<{ renames: PastRename[] }>(
  "select_renames",
  "select renames from definitions where site_id = $1 and key = $2",
);

/** Each version of a site's catalog has `Definition`s of its own, so these are never stale. */
const knownRenames = new WeakMap<Definition, PastRename[]>();

/** Returns all the renames that a collection has had, in order. */
export async function renamesOf({ tx, siteId }: WriteContext, definition: Definition): Promise<PastRename[]> {
  const renames =
    knownRenames.get(definition) ?? (await selectRenames(tx, [siteId, definition.collection.key]))[0]?.renames ?? [];
  knownRenames.set(definition, renames);
  return renames;
}

/** Stores a definition, and tells whether it asks anything new of the versions. */
export async function defineVersioned(
  session: WriteSession,
  definition: Definition,
  options: ReplaceOptions,
): Promise<boolean> {
  const { tx, siteId, limits, now } = session;
  const { collection, spec } = definition;
  const catalog = session.catalog.replacing(collection, definition);
  checkVersionedAmong(definition, catalog, limits);
  const old = session.catalog.get(collection);
  const added = pendingRenames(old, definition);
  checkRedefinition(old, definition, added, options);

  const declared = [...definition.fields.values()];
  const renames = [...(old ? await renamesOf(session, old) : []), ...added.map(moveOf)].map((rename: PastRename) => {
    const isDeclared = declared.some(({ field }) =>
      startsWithNames(field.names, [...rename.parent, ...rename.ownFrom]),
    );
    return isDeclared ? { until: now.getTime(), ...rename } : rename;
  });
  await storeDefinition(session, definition, catalog);
  // A rename from a name that is still declared moves nothing. It only refuses this call, if that name has values.
  const lasting = renames.filter(({ isReused }) => !isReused);
  await sql`
    update definitions set renames = ${JSON.stringify(lasting)} where site_id = ${siteId} and key = ${collection.key}
  `.execute(tx);
  knownRenames.set(definition, renames);
  const endsRename = renames.some(({ until }) => until === now.getTime());
  return added.length > 0 || endsRename || !haveSameRules(old?.spec, spec);
}
