import { sql } from "kysely";
import { CollectionDefinition } from "#gen/object_store.js";
import { notFound, PlinthError, quote } from "../../../api/errors.js";
import { checkEtag } from "../../../api/replacing.js";
import { prepared, type Sql } from "../../../platform/db/database.js";
import { deleteInSlices } from "../../../platform/db/sql/cursor.js";
import { successor } from "../index-entries.js";
import type { Path } from "../paths.js";
import { scanCollection } from "../read.js";
import { deleteLinkEntries } from "../references/referrers.js";
import { Searchable } from "../search/searchable.js";
import type { WriteSession } from "../write/session.js";
import { checkAmong } from "./among.js";
import type { Catalog } from "./catalog.js";
import type { Definition } from "./definition.js";
import { checkFieldUses, fieldsUsedBy } from "./field-uses.js";
import { pendingRenames, type Rename } from "./renames.js";
import { checkRedefinition, haveSameRules, kindOf, type ReplaceOptions, withEtag } from "./replacement.js";

export async function defineCollection(
  session: WriteSession,
  definition: Definition,
  options: ReplaceOptions,
  signal: AbortSignal,
): Promise<void> {
  const { limits } = session;
  const { collection, spec } = definition;
  const catalog = session.catalog.replacing(collection, definition);
  checkAmong(definition, catalog, limits, session.caller);

  const old = session.catalog.get(collection);
  const renames = pendingRenames(old, definition);
  checkRedefinition(old, definition, renames, options);
  await storeDefinition(session, definition, catalog);
  if (definition.isStrict || renames.length) {
    const uses = catalog.all.flatMap((one) => fieldsUsedBy(one, session));
    checkFieldUses(definition, renames, [...uses, ...(await session.fieldsUsedByServices())]);
  }
  // An application may define its collections at every start, so unchanged rules must cost no scan.
  if (renames.length || !haveSameRules(old?.spec, spec)) await revalidate(session, collection, old, signal, renames);
}

export async function deleteDefinition(
  session: WriteSession,
  collection: Path,
  etag: string,
  signal: AbortSignal,
): Promise<void> {
  const old = await removeDefinition(session, collection, etag);
  await revalidate(session, collection, old, signal);
}

/** Stores a definition, and switches to the catalog that has it. */
export async function storeDefinition(
  session: WriteSession,
  { collection, spec }: Definition,
  catalog: Catalog,
): Promise<void> {
  const { tx, siteId } = session;
  const stored = { definition: Buffer.from(CollectionDefinition.encode(spec).finish()) };
  await tx
    .insertInto("definitions")
    .values({ site_id: siteId, key: collection.key, ...stored })
    .onConflict((conflict) => conflict.columns(["site_id", "key"]).doUpdateSet(stored))
    .execute();
  await session.switchCatalog(catalog);
}

/** Removes a definition from the catalog, and returns it. */
export async function removeDefinition(session: WriteSession, collection: Path, etag: string): Promise<Definition> {
  const old = session.catalog.get(collection);
  if (!old) throw notFound(kindOf(collection), collection.label);
  checkEtag({ kind: kindOf(collection), name: collection.label, etag: withEtag(old.spec).etag }, etag);
  await session.tx
    .deleteFrom("definitions")
    .where("site_id", "=", session.siteId)
    .where("key", "=", collection.key)
    .execute();
  await session.switchCatalog(session.catalog.replacing(collection, undefined));
  return old;
}

/** The keys of versioned collections sort before all others. */
const selectDefinitions = prepared<{ key: string; definition: Buffer }>(
  "list_definitions",
  "select key, definition from definitions where site_id = $1 and key >= '/ ' and key > $2 order by key limit $3",
);

export const listDefinitions = (database: Sql, siteId: number, after: string, count: number) =>
  selectDefinitions(database, [siteId, after, count]);

/** Takes every object of the collection through the write path, which checks it and indexes it anew. */
async function revalidate(
  session: WriteSession,
  collection: Path,
  old: Definition | undefined,
  signal: AbortSignal,
  renames: Rename[] = [],
): Promise<void> {
  const { tx, siteId } = session;
  for (const { id } of old?.indexes ?? []) {
    await deleteInSlices(tx, "index_entries", sql`site_id = ${siteId} and entry >= ${id} and entry < ${successor(id)}`);
  }
  if (old) await deleteLinkEntries(tx, siteId, old);
  if (Searchable.of(session.catalog.get(collection)) || Searchable.of(old))
    await session.searchIndex.drop(collection.key);
  for await (const rows of scanCollection(tx, siteId, collection)) {
    signal.throwIfAborted();
    for (const row of rows)
      session.revalidate(row, renames, (error) =>
        conflict(row.path, error, adviceOn(error, old, session.catalog.get(collection))),
      );
    await session.references.settle();
    await session.flush();
    session.clearCache();
  }
}

/** Says how to go on when a strict definition lacks a field that has stored values. */
function adviceOn({ violations }: PlinthError, old: Definition | undefined, next: Definition | undefined): string {
  const name = violations?.find(({ reason }) => reason === "UNDECLARED")?.field.replace(/^fields\.|\[\d+\]/g, "");
  if (!name || !next) return "";
  const added = [...next.fields].find(([id, { rules }]) => old && !old.fields.has(id) && !rules.renamedFrom)?.[1];
  const rename = added ? ` If ${quote(added.name)} is its new name, give that field renamedFrom.` : "";
  return `.${rename} Declare it to keep its values, or delete them with: plinth objects remove-field '${next.collection.text}' '${name}'`;
}

function conflict(path: string, error: PlinthError, advice: string): PlinthError {
  const field = (error.metadata.field ?? "").replace(/^fields\./, "");
  return new PlinthError(
    "DEFINITION_CONFLICT",
    `the stored object ${quote(path)} breaks the definition: ${error.message}${advice}`,
    { path, field },
    { violations: error.violations },
  );
}
