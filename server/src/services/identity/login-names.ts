import { sql } from "kysely";
import type { Filter } from "#gen/object_store.js";
import { liftTimeLimit, type Sql } from "../../platform/db/database.js";
import {
  idOf,
  isLiveKey,
  matchingKeys,
  type ObjectRow,
  Path,
  reachedValues,
  scanCollection,
  type WriteSession,
} from "../object-store/index.js";
import type { Realm } from "./realm.js";
import type { Kind } from "./user-type.js";

/** Of old data that shares a name, so many users are considered. */
const MAX_HOLDERS = 100;

export interface LoginName {
  digest: Buffer;
  /** Its place among the type's login fields. */
  field: number;
  name: string;
  user_key: string;
  source_key: string;
}

/** The names that one object gives to a user: the object itself, or the one that it lies beneath. */
export function namesIn(kind: Kind, path: Path, row: Pick<ObjectRow, "fields"> | undefined): LoginName[] {
  const names = new Map<string, LoginName>();
  for (const [at, { field, source }] of kind.nameFields.entries()) {
    if (!row || !source.covers(path.up)) continue;
    const keys = { user_key: userOf(kind, path).key, source_key: path.key };
    for (const value of field.builtIn ? [idOf(path.text)] : reachedValues(row.fields, field.names).flat()) {
      const name = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
      const digest = kind.nameDigest(name);
      if (name) names.set(`${at} ${digest.toString("hex")}`, { digest, field: at, name, ...keys });
    }
  }
  return [...names.values()];
}

export const spelling = (names: LoginName[]) => JSON.stringify(names.map(({ field, name }) => [field, name]));

export const userOf = (kind: Kind, path: Path): Path => new Path(path.parts.slice(0, kind.collection.parts.length + 1));

export async function insertNames({ tx, siteId }: WriteSession, kind: Kind, names: LoginName[]): Promise<void> {
  if (!names.length) return;
  const column = (name: keyof LoginName) => names.map((one) => one[name]);
  await sql`
    insert into login_names (site_id, user_type, digest, field, name, user_key, source_key)
    select ${siteId}, ${kind.name}, * from unnest(${column("digest")}::bytea[], ${column("field")}::smallint[],
      ${column("name")}::text[], ${column("user_key")}::text[], ${column("source_key")}::text[])
  `.execute(tx);
}

/** Objects that already share a name are let be: an old site may have such, and that name then logs nobody in. */
export async function rebuildNames(session: WriteSession, kind: Kind): Promise<void> {
  const { tx, siteId } = session;
  await liftTimeLimit(tx);
  await tx.deleteFrom("login_names").where("site_id", "=", siteId).where("user_type", "=", kind.name).execute();
  for (const source of new Set(kind.nameFields.map((field) => field.source.text))) {
    for await (const rows of scanCollection(tx, siteId, Path.trusted(source))) {
      const names = rows.flatMap((row) => namesIn(kind, Path.trusted(row.path), row));
      await insertNames(session, kind, names);
    }
  }
}

/** The first login field by which the name is exactly one user's decides. */
export async function findByName(
  realm: Realm,
  name: string,
  skipConditions: boolean,
): Promise<{ key: string; name: string } | undefined> {
  const { kind, siteId } = realm;
  const found = await realm.sql
    .selectFrom("login_names")
    .select(["field", "name", "user_key"])
    .where((row) => row.and({ ...realm.own, digest: kind.nameDigest(name) }))
    .where(isLiveKey(siteId, sql`source_key`))
    .limit(MAX_HOLDERS)
    .execute();
  // Users that were stored under the two forms of one domain each log in by their own form.
  const sameForm = found.filter((holder) => kind.collate(holder.name) === kind.collate(name));
  const holders = sameForm.length ? sameForm : found;
  for (const [at, { condition }] of kind.nameFields.entries()) {
    const names = new Map(holders.filter(({ field }) => field === at).map((holder) => [holder.user_key, holder.name]));
    const all = [...names.keys()];
    // Also with no holder, so that an unknown name takes as long.
    const [key, another] =
      condition && !skipConditions
        ? await matchingKeys(realm.identity.store, siteId, kind.collection, all, condition)
        : all;
    if (key !== undefined && another === undefined) return { key, name: names.get(key) ?? "" };
  }
  return undefined;
}

export function namesOfUser(realm: Realm, key: string, database: Sql = realm.sql) {
  return database
    .selectFrom("login_names")
    .select(["digest", "name", "field"])
    .where((name) => name.and({ ...realm.own, user_key: key }))
    .where(isLiveKey(realm.siteId, sql`source_key`))
    .orderBy("field")
    .orderBy("name")
    .execute();
}

/** Whether the user passes a filter. No filter passes all. With no key it takes as long, and fails. */
export async function passes(
  { identity, siteId, kind }: Realm,
  key: string | undefined,
  filter: Filter | undefined,
): Promise<boolean> {
  return !filter || (await matchingKeys(identity.store, siteId, kind.collection, key ? [key] : [], filter)).length > 0;
}
