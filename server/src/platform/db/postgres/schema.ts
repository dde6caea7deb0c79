// Finds, creates or moves an installation's schema in a PostgreSQL database that others may use too.
//
// Its tables and functions are in one schema, which every connection has as its whole search path. Release 0.1.0 used the
// first schema of the connection's own search path, usually `public`. Such an installation is moved when it is upgraded,
// and a view named `migrations` is left in its place. Release 0.1.0 reads the view and refuses to start, where it would
// otherwise create an empty installation, and later releases learn from it where the data went.
import { sql } from "kysely";
import { StartupError } from "../../../api/errors.js";
import { configuredKeyring } from "../../secrets/credentials.js";
import type { Log } from "../../telemetry/log.js";
import type { Tx } from "../database.js";
import type { DatabaseSettings } from "../settings.js";
import { revokeGrants } from "./grants.js";

/** This describes what 0.1.0 created. Its table `migrations` names its tables and sequences, but not its functions. */
const FIRST_RELEASE = {
  version: 13,
  functions: [
    "check_storage_quota(integer, bigint)",
    "count_blob_uses()",
    "count_pooled()",
    "count_stored_content_items()",
    "count_stored_content_versions()",
    "count_stored_fonts()",
    "count_stored_images()",
    "count_stored_objects()",
    "count_stored_templates()",
    "drop_mail_job()",
    "drop_mirror_job()",
    "keep_blob_for_backups()",
    "loosen_cache_file()",
    "miss_mirrored_picture()",
    "recount_storage()",
    "release_mirror_holds()",
    "settle_storage()",
  ],
};

/** The embedded database is shared with nobody, so it needs no schema of its own. */
export const schemaOf = ({ databaseUrl, databaseSchema }: DatabaseSettings): string =>
  databaseUrl ? (databaseSchema ?? "plinth") : "public";

interface Installation {
  schema: string;
  /** The number of its migrations. */
  version: number;
}

/** Returns the installation that a server with these settings uses, if there is one yet. Throws if that is ambiguous. */
export async function findInstallation(tx: Tx, settings: DatabaseSettings): Promise<Installation | undefined> {
  const schema = schemaOf(settings);
  const own = await installationAt(tx, schema);
  if (own && own.schema !== schema) throw livesElsewhere(own);

  // An empty schema of ours may have been put before the one that 0.1.0 used, as "$user" is by default.
  const first = (await defaultSearchPath(tx)).find((name) => own || name !== schema);
  const other = first === undefined ? undefined : await installationAt(tx, first);
  if (!other || other.schema === schema) return own;
  if (other.version > FIRST_RELEASE.version) {
    if (settings.databaseSchema) return own;
    throw livesElsewhere(other);
  }
  if (!own) return other;
  throw new StartupError(
    `The schema "${other.schema}" holds an installation of Plinth 0.1.0, and "${schema}" holds another. To upgrade the ` +
      "first, set PLINTH_DATABASE_SCHEMA to an unused name. To serve the second, take the first off the connection's search_path.",
  );
}

/** Creates the installation's schema if needed, and moves the data of 0.1.0 into it. The caller must hold `schemaLock`. */
export async function prepareSchema(tx: Tx, settings: DatabaseSettings, log: Log): Promise<void> {
  const schema = schemaOf(settings);
  let found = await findInstallation(tx, settings);
  if (found && found.version <= FIRST_RELEASE.version) {
    // This is the lock of 0.1.0. A server that wants the data in another schema may have held it first.
    await sql`select pg_advisory_xact_lock(hashtext('plinth migrations'))`.execute(tx);
    found = await findInstallation(tx, settings);
  }
  if (found && found.version <= FIRST_RELEASE.version) await upgradeFirstRelease(tx, found.schema, settings, log);
  else if (!found) await createSchema(tx, schema);
}

/** Creates the schema unless it exists, and throws if an installation cannot be made in it. */
export async function createSchema(tx: Tx, schema: string): Promise<void> {
  const { rows } = await sql<{ role: string; exists: boolean; allowed: boolean; taken: boolean }>`
    select current_user as role, n.oid is not null as exists,
      coalesce(has_schema_privilege(n.oid, 'create') and has_schema_privilege(n.oid, 'usage'),
        has_database_privilege(current_database(), 'create')) as allowed,
      exists (select from pg_class where relnamespace = n.oid and relname = 'migrations') as taken
    from (select) one left join pg_namespace n on nspname = ${schema}
  `.execute(tx);
  for (const { role, exists, allowed, taken } of rows) {
    if (!allowed) {
      const [action, statement] = exists
        ? ["create tables in", `grant usage, create on schema "${schema}" to "${role}"`]
        : ["create", `create schema "${schema}" authorization "${role}"`];
      throw new StartupError(
        `The database role "${role}" may not ${action} the schema "${schema}". Set PLINTH_DATABASE_SCHEMA to a schema ` +
          `that it may use, or have an administrator run: ${statement}`,
      );
    }
    if (taken) throw nameTaken(schema, 'relation "migrations" already exists');
    if (exists) return;
    await sql`create schema ${sql.id(schema)}`.execute(tx);
    await revokeGrants(tx, schema, { includeSchema: true });
  }
}

export const nameTaken = (schema: string, problem: string) =>
  new StartupError(
    `Another program uses the schema "${schema}" (${problem}). Set PLINTH_DATABASE_SCHEMA to an unused name.`,
  );

const livesElsewhere = ({ schema }: Installation) =>
  new StartupError(
    `This database has an installation in the schema "${schema}". Set PLINTH_DATABASE_SCHEMA to "${schema}" to use it, ` +
      "or to an unused name for a new one.",
  );

async function defaultSearchPath(tx: Tx): Promise<string[]> {
  const { rows: before } = await sql<{ search_path: string }>`show search_path`.execute(tx);
  await sql`set local search_path to default`.execute(tx);
  const { rows } = await sql<{ name: string }>`select unnest(current_schemas(false)) as name`.execute(tx);
  await sql`select set_config('search_path', ${before[0]?.search_path}, true)`.execute(tx);
  return rows.map(({ name }) => name);
}

/** Reads a schema's table or view `migrations`, unless its columns show it to be another program's, or it is private. */
async function installationAt(tx: Tx, schema: string): Promise<Installation | undefined> {
  const { rows: readable } = await sql`
    select from pg_class c join pg_namespace n on n.oid = relnamespace
    where nspname = ${schema} and relname = 'migrations'
      and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')
      and array['version integer', 'breaking boolean', 'relations text[]']
        <@ array(select attname || ' ' || format_type(atttypid, null) from pg_attribute where attrelid = c.oid)
  `.execute(tx);
  if (!readable.length) return undefined;
  const { rows } = await sql<Installation>`
    select nspname as schema, version from ${sql.id(schema, "migrations")} m
    join pg_class c on c.oid = m.tableoid join pg_namespace n on n.oid = relnamespace order by version desc limit 1
  `.execute(tx);
  return rows[0];
}

async function upgradeFirstRelease(tx: Tx, from: string, settings: DatabaseSettings, log: Log): Promise<void> {
  await checkSecret(tx, from, settings);
  const schema = schemaOf(settings);
  const { rows: relations } = await sql<{ name: string; isTable: boolean }>`
    select relname as name, relkind = 'r' as "isTable" from pg_class join pg_namespace n on n.oid = relnamespace
    where nspname = ${from} and (relname = 'migrations' or relname in (select unnest(relations) from ${sql.id(from, "migrations")}))
  `.execute(tx);
  const { functions } = FIRST_RELEASE;
  await revokeGrants(tx, from, { relations: relations.map(({ name }) => name), functions });
  if (from !== schema) {
    await createSchema(tx, schema);
    // A table's indexes and sequences go with it.
    for (const { name } of relations.filter(({ isTable }) => isTable))
      await sql`alter table ${sql.id(from, name)} set schema ${sql.id(schema)}`.execute(tx);
    for (const signature of functions)
      await sql`alter function ${sql.id(from)}.${sql.raw(signature)} set schema ${sql.id(schema)}`.execute(tx);
    await sql`
      create view ${sql.id(from, "migrations")} with (security_invoker) as select *, tableoid from ${sql.id(schema, "migrations")};
      comment on view ${sql.id(from, "migrations")} is 'Keeps Plinth 0.1.0 from creating an empty installation here.'
    `.execute(tx);
    await revokeGrants(tx, from, { relations: ["migrations"] });
  }
  log.info({ from, schema }, 'upgrading an installation of 0.1.0; the schema "pgboss" is no longer used');
}

/** A new installation's first server must not take the data of one that still runs on 0.1.0. */
async function checkSecret(tx: Tx, schema: string, settings: DatabaseSettings): Promise<void> {
  const { rows } = await sql<{ fingerprint: string }>`select fingerprint from ${sql.id(schema, "secrets")}`.execute(tx);
  const configured = configuredKeyring(settings)?.fingerprints;
  if (!rows.length || rows.some(({ fingerprint }) => configured?.includes(fingerprint))) return;
  throw new StartupError(
    `The schema "${schema}" holds an installation of Plinth 0.1.0 with another secret. To upgrade it, set PLINTH_SECRET ` +
      "to its secret. To make a new one beside it, upgrade it first, or take it off the connection's search_path.",
  );
}
