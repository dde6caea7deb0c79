import { sql } from "kysely";
import pg from "pg";
import { StartupError } from "../../api/errors.js";
import type { Log } from "../telemetry/log.js";
import { type Database, liftTimeLimit, type Tx } from "./database.js";
import { sites } from "./migrations/001-sites.js";
import { store } from "./migrations/002-store.js";
import { identity } from "./migrations/003-identity.js";
import { content } from "./migrations/004-content.js";
import { fonts } from "./migrations/005-fonts.js";
import { images } from "./migrations/006-images.js";
import { mirrors } from "./migrations/007-mirrors.js";
import { spools } from "./migrations/008-spools.js";
import { templates } from "./migrations/009-templates.js";
import { mail } from "./migrations/010-mail.js";
import { replicas } from "./migrations/011-replicas.js";
import { quotas } from "./migrations/012-quotas.js";
import { backups } from "./migrations/013-backups.js";
import { rebuilds } from "./migrations/014-rebuilds.js";
import { searchTerms } from "./migrations/015-search-terms.js";
import { expiry } from "./migrations/016-expiry.js";
import { userTypes } from "./migrations/017-user-types.js";
import { earlierDrafts } from "./migrations/018-earlier-drafts.js";
import { keyMakers } from "./migrations/019-key-makers.js";
import { sharedDatabase } from "./migrations/020-shared-database.js";
import { logSizes } from "./migrations/021-log-sizes.js";
import { fontSubsets } from "./migrations/022-font-subsets.js";
import { outdatedImages } from "./migrations/023-outdated-images.js";
import { keyPaths } from "./migrations/024-key-paths.js";
import { previousValues } from "./migrations/025-previous-values.js";
import { searchIndexes } from "./migrations/026-search-indexes.js";
import { versionedObjects } from "./migrations/027-versioned-objects.js";
import { contentSettings } from "./migrations/028-content-settings.js";
import { contentTypes } from "./migrations/029-content-types.js";
import { loginMethods } from "./migrations/030-login-methods.js";
import { linkedIdentities } from "./migrations/031-linked-identities.js";
import { passkeys } from "./migrations/032-passkeys.js";
import { loginMail } from "./migrations/033-login-mail.js";
import { revokeGrants } from "./postgres/grants.js";
import { nameTaken, prepareSchema, schemaOf } from "./postgres/schema.js";
import type { DatabaseSettings } from "./settings.js";
import { schemaLock } from "./sql/advisory-locks.js";

/**
 * Migration 12 ends by deleting from a table without a replica identity, which a publication of all tables forbids.
 * So the identity that migration 20 gives to every database is given before that step already.
 */
const publishableQuotas = quotas.replace(
  /select recount_storage\(\);\s*$/,
  "alter table storage_changes replica identity full; $&",
);

/** A released migration is never edited. A breaking one locks out the releases before it. */
const MIGRATIONS = [
  { statements: sites, breaking: true },
  { statements: store, breaking: true },
  { statements: identity, breaking: true },
  { statements: content, breaking: true },
  { statements: fonts, breaking: true },
  { statements: images, breaking: true },
  { statements: mirrors, breaking: true },
  { statements: spools, breaking: true },
  { statements: templates, breaking: true },
  { statements: mail, breaking: true },
  { statements: replicas, breaking: false },
  { statements: publishableQuotas, breaking: true },
  { statements: backups, breaking: true },
  { statements: rebuilds, breaking: true },
  { statements: searchTerms, breaking: true },
  { statements: expiry, breaking: true },
  { statements: userTypes, breaking: true },
  { statements: earlierDrafts, breaking: true },
  { statements: keyMakers, breaking: true },
  { statements: sharedDatabase, breaking: true },
  { statements: logSizes, breaking: true },
  { statements: fontSubsets, breaking: true },
  { statements: outdatedImages, breaking: true },
  { statements: keyPaths, breaking: true },
  { statements: previousValues, breaking: true },
  { statements: searchIndexes, breaking: true },
  { statements: versionedObjects, breaking: true },
  { statements: contentSettings, breaking: true },
  { statements: contentTypes, breaking: true },
  { statements: loginMethods, breaking: true },
  { statements: linkedIdentities, breaking: true },
  { statements: passkeys, breaking: true },
  { statements: loginMail, breaking: true },
];

/** The schema version that this release creates, and the minimum that a release must know to run on it. */
export const SCHEMA = MIGRATIONS.length;
export const MIN_SCHEMA = MIGRATIONS.findLastIndex(({ breaking }) => breaking) + 1;

/** Selects the names of the schema's tables and sequences. */
const RELATIONS = sql`
  select relname::text from pg_class
  where relnamespace = to_regnamespace(quote_ident(current_schema())) and relkind in ('r', 'p', 'S')`;

/** Selects the schema's functions, each with its argument types. */
const FUNCTIONS = sql<{ oid: number; signature: string }>`
  select oid, format('%I(%s)', proname, oidvectortypes(proargtypes)) as signature from pg_proc
  where pronamespace = to_regnamespace(quote_ident(current_schema()))`;

const DUPLICATE_OBJECT = /^(42P07|42723|42710)$/;
const INSUFFICIENT_PRIVILEGE = "42501";

/** Brings the schema up to date in one transaction. A lock serializes replicas that start together. */
export async function migrate(database: Database, settings: DatabaseSettings, log: Log): Promise<void> {
  const schema = schemaOf(settings);
  try {
    await database.transaction(async (tx) => {
      await liftTimeLimit(tx);
      await sql`select pg_advisory_xact_lock(${schemaLock(schema)})`.execute(tx);
      // Release 0.1.0 kept its jobs in pgboss. Only in the embedded database is it certain that no other program does.
      if (settings.databaseUrl) await prepareSchema(tx, settings, log);
      else await sql`drop schema if exists pgboss cascade`.execute(tx);
      const { rows } = await sql`select where to_regclass('unfinished_restore') is not null`.execute(tx);
      if (rows.length)
        throw new StartupError('A restore into this database did not finish. Run "plinth restore" again.');
      await migrateTo(tx, SCHEMA);
    });
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    if (DUPLICATE_OBJECT.test(error.code ?? "")) throw nameTaken(schema, error.message);
    if (error.code !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new StartupError(`The role of PLINTH_DATABASE_URL may not set up the schema "${schema}": ${error.message}.`);
  }
}

/** Applies the migrations that the database lacks, up to `schema`, and revokes other roles' rights on what they create. */
export async function migrateTo(tx: Tx, schema: number): Promise<void> {
  await sql`
    create table if not exists migrations (version integer primary key, breaking boolean not null, relations text[])
  `.execute(tx);
  const applied = await tx.selectFrom("migrations").selectAll().execute();
  const unknown = applied.find(({ version, breaking }) => breaking && version > SCHEMA);
  if (unknown) {
    throw new StartupError(
      `The database has schema ${unknown.version}, and this release reads up to ${SCHEMA}. Run a newer Plinth.`,
    );
  }
  if (applied.length >= schema) return;
  const earlier = new Set((await FUNCTIONS.execute(tx)).rows.map(({ oid }) => oid));
  for (const [index, { statements, breaking }] of MIGRATIONS.slice(0, schema).entries()) {
    if (index < applied.length) continue;
    await tx
      .insertInto("migrations")
      .values({ version: index + 1, breaking })
      .execute();
    // The relations that it creates are recorded, so that a backup can tell Plinth's tables from another program's.
    const before = await sql<{ relname: string }>`${RELATIONS}`.execute(tx);
    await sql.raw(statements).execute(tx);
    await sql`
      update migrations set relations = array(${RELATIONS} and relname <> all(${before.rows.map((row) => row.relname)}::text[]) order by 1)
      where version = ${index + 1}
    `.execute(tx);
  }
  const { rows } = await sql<{ name: string; relations: string[] }>`
    select current_schema() as name, array(select unnest(relations) from migrations where version > ${applied.length}) as relations
  `.execute(tx);
  const functions = (await FUNCTIONS.execute(tx)).rows.filter(({ oid }) => !earlier.has(oid));
  for (const { name, relations } of rows) {
    await revokeGrants(tx, name, {
      relations: applied.length ? relations : ["migrations", ...relations],
      functions: functions.map(({ signature }) => signature),
    });
  }
}
