// The table `login_names` is an index from each login name's digest to its user, derived from the users' objects.
import { sql } from "kysely";
import type { Filter } from "#gen/object_store.js";
import { liftTimeLimit, prepared, type Sql } from "../../platform/db/database.js";
import {
  idOf,
  isLiveKey,
  liveObjectByKey,
  matchingKeys,
  type ObjectRow,
  Path,
  reachedValues,
  scanCollection,
  type WriteSession,
} from "../object-store/index.js";
import type { IdentityCall } from "./call.js";
import type { ResolvedUserType } from "./user-type.js";

/** Imported users may share a name. At most this many of them are considered. */
const MAX_HOLDERS = 100;

export interface LoginName {
  digest: Buffer;
  /** This is the index of the name's field in the type's `login_fields`. */
  field: number;
  name: string;
  user_key: string;
  source_key: string;
}

const insertEach = prepared(
  "insert_login_names",
  `insert into login_names (site_id, user_type, digest, field, name, user_key, source_key)
  select $1, $2, * from unnest($3::bytea[], $4::smallint[], $5::text[], $6::text[], $7::text[])`,
);

/** Finds the live holders of the digests $3. It returns at most $4 for each, or all if that is null. */
export const findHolders = prepared<Omit<LoginName, "source_key">>(
  "find_login_name_holders",
  `select found.* from unnest($3::bytea[]) as wanted (digest), lateral (
    select digest, field, name, user_key from login_names n
    where site_id = $1 and user_type = $2 and digest = wanted.digest and exists ${liveObjectByKey("$1", "n.source_key")}
    limit $4
  ) found`,
);

/** Returns the login names that an object holds. The object is a user, or a child of one. */
export function namesIn(
  userType: ResolvedUserType,
  path: Path,
  row: Pick<ObjectRow, "fields"> | undefined,
): LoginName[] {
  const names = new Map<string, LoginName>();
  for (const [at, { field, source }] of userType.nameFields.entries()) {
    if (!row || !source.covers(path.up)) continue;
    const keys = { user_key: userOf(userType, path).key, source_key: path.key };
    for (const value of field.builtIn ? [idOf(path.text)] : reachedValues(row.fields, field.names).flat()) {
      const name = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
      const digest = userType.nameDigest(name);
      if (name) names.set(`${at} ${digest.toString("hex")}`, { digest, field: at, name, ...keys });
    }
  }
  return [...names.values()];
}

export const fingerprint = (names: LoginName[]) => JSON.stringify(names.map(({ field, name }) => [field, name]));

export const userOf = (userType: ResolvedUserType, path: Path): Path =>
  new Path(path.parts.slice(0, userType.collection.parts.length + 1));

export async function insertNames(
  { tx, siteId }: WriteSession,
  userType: ResolvedUserType,
  names: LoginName[],
): Promise<void> {
  if (!names.length) return;
  const columns = (["digest", "field", "name", "user_key", "source_key"] as const).map((column) =>
    names.map((one) => one[column]),
  );
  await insertEach(tx, [siteId, userType.name, ...columns]);
}

/** Rebuilds a type's login names. Duplicates are accepted, as imported data may have them; they log nobody in. */
export async function rebuildNames(session: WriteSession, userType: ResolvedUserType): Promise<void> {
  const { tx, siteId } = session;
  await liftTimeLimit(tx);
  await tx.deleteFrom("login_names").where("site_id", "=", siteId).where("user_type", "=", userType.name).execute();
  for (const source of new Set(userType.nameFields.map((field) => field.source.text))) {
    for await (const rows of scanCollection(tx, siteId, Path.trusted(source))) {
      const names = rows.flatMap((row) => namesIn(userType, Path.trusted(row.path), row));
      await insertNames(session, userType, names);
    }
  }
}

/** Finds a user by a login name. The first login field by which the name matches exactly one user decides. */
export async function findByName(
  call: IdentityCall,
  name: string,
  skipConditions: boolean,
): Promise<{ key: string; name: string } | undefined> {
  const { userType, siteId } = call;
  const found = await findHolders(call.sql, [siteId, userType.name, [userType.nameDigest(name)], MAX_HOLDERS]);
  // Users that were stored under the two forms of one domain each log in by their own form.
  const sameForm = found.filter((holder) => userType.collate(holder.name) === userType.collate(name));
  const holders = sameForm.length ? sameForm : found;
  for (const [at, { condition }] of userType.nameFields.entries()) {
    const names = new Map(holders.filter(({ field }) => field === at).map((holder) => [holder.user_key, holder.name]));
    const all = [...names.keys()];
    // The condition is also tested when no user has the name, so that an unknown name takes as long.
    const [key, another] =
      condition && !skipConditions
        ? await matchingKeys(call.identity.store, siteId, userType.collection, all, condition)
        : all;
    if (key !== undefined && another === undefined) return { key, name: names.get(key) ?? "" };
  }
  return undefined;
}

export function namesOfUser(call: IdentityCall, key: string, database: Sql = call.sql) {
  return database
    .selectFrom("login_names")
    .select(["digest", "name", "field"])
    .where((name) => name.and({ ...call.owner, user_key: key }))
    .where(isLiveKey(call.siteId, sql`source_key`))
    .orderBy("field")
    .orderBy("name")
    .execute();
}

/** Tells whether the user matches a filter, if there is one. Without a key, the test takes as long and fails. */
export async function matchesFilter(
  { identity, siteId, userType }: IdentityCall,
  key: string | undefined,
  filter: Filter | undefined,
): Promise<boolean> {
  return (
    !filter || (await matchingKeys(identity.store, siteId, userType.collection, key ? [key] : [], filter)).length > 0
  );
}

/** Returns `used` if the user still has that login name, and otherwise their first one: another user may have taken it. */
export function currentName(names: { name: string }[], used = ""): string {
  return (names.find(({ name }) => name === used) ?? names[0])?.name ?? "";
}

/** Tells whether the user meets the condition of a login field that they have. For a user with no name, any field counts. */
export async function meetsLoginCondition(call: IdentityCall, key: string): Promise<boolean> {
  const names = await namesOfUser(call, key);
  for (const [at, { condition }] of call.userType.nameFields.entries()) {
    const applies = !names.length || names.some(({ field }) => field === at);
    if (applies && (await matchesFilter(call, key, condition))) return true;
  }
  return false;
}
