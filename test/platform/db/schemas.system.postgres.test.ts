// An installation in a database that others use too: other installations, other programs, and their roles.
import { readdirSync, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openFileStore } from "../../../server/dist/platform/blobs/open.js";
import { Database } from "../../../server/dist/platform/db/database.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { readFrames } from "../../../server/dist/services/installation/frames.js";
import { checkBackup } from "../../../server/dist/services/installation/payloads.js";
import { beginRestore, loadFiles } from "../../../server/dist/services/installation/restore-files.js";
import { loadRows } from "../../../server/dist/services/installation/restore-rows.js";
import { expectSample } from "../../services/installation/read-back.ts";
import { backUp, restoreInto, serveWithMail } from "../../services/installation/support.ts";
import { runCli } from "../../support/cli.ts";
import { newFolder, ownServer, postgresUrl, uniqueName } from "../../support/plinth.ts";
import { createDatabase, query } from "../../support/postgres.mjs";

const RELEASE = fileURLToPath(new URL("../../services/installation/releases/0.1.0", import.meta.url));
const BACKUP = join(RELEASE, "backup.plinth");
const given = JSON.parse(readFileSync(join(RELEASE, "given.json"), "utf8"));
const log = createLog("silent");

async function newRole() {
  const name = uniqueName();
  await query(postgresUrl, `create role ${name} login password '${name}'`);
  return name;
}

/** A database with PostgreSQL's own search path. `settings` connect as a role that owns it and is no superuser. */
async function newDatabase() {
  const [owner, anon] = [await newRole(), await newRole()];
  const adminUrl = await createDatabase(postgresUrl, `owner ${owner}`);
  const name = new URL(adminUrl).pathname.slice(1);
  await query(postgresUrl, `alter database ${name} reset search_path`);
  const urlOf = (role) => Object.assign(new URL(adminUrl), { username: role, password: role }).href;
  return {
    owner,
    anon,
    urlOf,
    settings: { PLINTH_DATABASE_URL: urlOf(owner), PLINTH_DATA_DIR: newFolder() },
    run: (text) => query(urlOf(owner), text),
    asAdmin: (text) => query(adminUrl, text),
  };
}

const withPath = (settings, path) => ({
  ...settings,
  PLINTH_DATABASE_URL: `${settings.PLINTH_DATABASE_URL}?options=${encodeURIComponent(`-c search_path=${path}`)}`,
  PLINTH_DATA_DIR: newFolder(),
});

const migrate = async (settings) => (await openDatabase(readSettings(settings), log)).close();

/** Leaves the sample of 0.1.0 as that release did: at schema 13, in the first schema of the search path. */
async function installRelease(settings) {
  const file = await open(BACKUP);
  const { manifest } = await checkBackup(file);
  const files = await openFileStore(readSettings(settings), log);
  const database = new Database({ pool: { connectionString: settings.PLINTH_DATABASE_URL } });
  await database.transaction(async (tx) => {
    const parts = { connection: tx, files, storage: "" };
    await beginRestore(parts);
    await loadFiles(parts, readFrames(file));
    await loadRows(tx, manifest, readFrames(file));
  });
  await Promise.all([file.close(), files.close(), database.close()]);
  await query(
    settings.PLINTH_DATABASE_URL,
    `drop table unfinished_restore;
    alter table storage_changes replica identity default;
    create schema if not exists pgboss;
    create table if not exists pgboss.job (id uuid, name text, singleton_key text, start_after timestamptz);
    insert into pgboss.job select id, 'mail', null, due_time from mail where due_time is not null`,
  );
  return { ...settings, PLINTH_SECRET: manifest.secrets[0] };
}

const contentsOf = async (run, schema) =>
  (
    await run(`
      select relname::text as name from pg_class where relnamespace = to_regnamespace('${schema}') and relkind <> 'i'
      union all select proname from pg_proc where pronamespace = to_regnamespace('${schema}') order by 1`)
  ).map(({ name }) => name);

/** The names of the tables, sequences and functions that a role has any right to. */
const openTo = async (run, role) =>
  (
    await run(`
      select relname::text as name from pg_class where relnamespace::regnamespace::text !~ '^(pg_|information_schema)'
        and relkind in ('r', 'v', 'S')
        and (has_any_column_privilege('${role}', oid, 'select, insert, update') or has_table_privilege('${role}', oid, 'delete'))
      union all select proname from pg_proc where pronamespace::regnamespace::text !~ '^(pg_|information_schema)'
        and has_function_privilege('${role}', oid, 'execute') order by 1`)
  ).map(({ name }) => name);

const grantByDefault = (role, where = "") =>
  ["tables", "sequences", "functions"]
    .map((kind) => `alter default privileges ${where} grant all on ${kind} to ${role};`)
    .join("");

/** PostgreSQL checks a table's replica identity before it looks for rows. */
async function expectEveryTableWritable(run) {
  const tables = await run("select tablename from pg_tables where schemaname = 'plinth'");
  expect(tables.length).toBeGreaterThan(40);
  const deletes = tables.map(({ tablename }) => `delete from ${tablename} where false`);
  await run(["set search_path = plinth", ...deletes].join(";"));
}

test("a new installation keeps to a schema that no other role can use, also under a publication of all tables", async () => {
  const { settings, run, asAdmin, anon } = await newDatabase();
  await run(`
    create table migrations (version integer primary key, name text); insert into migrations values (1, 'theirs');
    create table sites (id integer primary key);
    ${grantByDefault(anon)} alter default privileges grant usage on schemas to ${anon}`);
  await asAdmin("create publication everything for all tables");
  const { root } = await ownServer(settings);
  await root.objectStore.putObject({ path: "/Items/a", fields: { n: 1 } });

  expect(await contentsOf(run, "public")).toEqual(["migrations", "sites"]);
  expect(await run("select * from migrations")).toEqual([{ version: 1, name: "theirs" }]);
  expect(await openTo(run, anon)).toEqual([]);
  expect(
    await run(
      `select from pg_namespace where nspname = 'plinth' and not has_schema_privilege('${anon}', oid, 'usage')`,
    ),
  ).toHaveLength(1);
  await expectEveryTableWritable(run);

  // What an operator grants afterwards stays.
  await run(`grant select on plinth.sites to ${anon}`);
  await migrate(settings);
  expect(await openTo(run, anon)).toEqual(["sites"]);
});

test("two installations in one database share no data, mail or lock, and one is restored beside the other", async () => {
  const { settings, run } = await newDatabase();
  // A reserved word, which SQL must quote.
  const second = { ...settings, PLINTH_DATABASE_SCHEMA: "user", PLINTH_DATA_DIR: newFolder() };
  const both = await Promise.all([serveWithMail(settings), serveWithMail(second)]);
  const [one, two] = both.map(({ server }) => server);
  for (const [n, { server, smtp }] of both.entries()) {
    await server.root.objectStore.putObject({ path: `/Items/of${n}`, fields: {} });
    await server.root.pages.sendMail({
      to: [{ address: `to${n}@example.com` }],
      textSource: { $case: "text", value: "Hi" },
    });
    await smtp.arrival(`to${n}@example.com`);
  }
  const idsIn = async ({ root }) =>
    (await root.objectStore.search({ collection: "/Items" })).objects.map(({ id }) => id);
  expect([await idsIn(one), await idsIn(two)]).toEqual([["of0"], ["of1"]]);

  // The first one's write waits for a table, and meanwhile holds its site's lock.
  const blocker = new pg.Client(settings.PLINTH_DATABASE_URL);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query("begin; lock table plinth.content_items");
  const held = one.root.content.saveDraft({ name: "home", text: "One" });
  await expect
    .poll(() => run("select from pg_locks where not granted and relation = 'plinth.content_items'::regclass"))
    .not.toEqual([]);
  await two.root.content.saveDraft({ name: "home", text: "Two" }, { signal: AbortSignal.timeout(15_000) });
  await blocker.query("commit");
  await held;

  const third = { ...settings, PLINTH_DATABASE_SCHEMA: "third", PLINTH_DATA_DIR: newFolder() };
  await restoreInto(third, await backUp(two));
  expect(await idsIn(await ownServer(third))).toEqual(["of1"]);
});

test("every advisory lock gets its key from one place, which knows the installation", async () => {
  const source = fileURLToPath(new URL("../../../server/src", import.meta.url));
  const files = readdirSync(source, { recursive: true }).filter((name) => /^(?!platform.db.).*\.ts$/.test(name));
  const lockers = files.filter((name) => /pg_(try_)?advisory/.test(readFileSync(join(source, name), "utf8")));
  expect(lockers.length).toBeGreaterThan(0);
  for (const name of lockers)
    expect(readFileSync(join(source, name), "utf8"), name).toMatch(/\b(lockKey|schemaLock)\(/);
});

test("0.1.0's data moves out of public whole, with its waiting mail, and nothing of another program goes with it", async () => {
  const { settings: fresh, run, asAdmin, anon } = await newDatabase();
  const settings = await installRelease(fresh);
  await run(`
    create table orders (id serial primary key, site_id integer references sites);
    create function recount_storage(theirs integer) returns integer language sql as 'select 1';
    grant all on all tables in schema public to ${anon}; grant all on all sequences in schema public to ${anon};
    grant all on all functions in schema public to ${anon}; grant select (digest) on api_keys to public;
    ${grantByDefault(anon, "in schema public")}`);
  await asAdmin("create publication everything for all tables");
  expect(await run("select from mail join pgboss.job using (id)")).toHaveLength(1);

  // Neither a server of another installation nor a restore takes its place.
  const before = await contentsOf(run, "public");
  const stranger = { ...settings, PLINTH_DATABASE_SCHEMA: "other", PLINTH_SECRET: "another-secret-0123456789" };
  await expect(migrate(stranger)).rejects.toThrow(/"public".*another secret/);
  expect((await runCli(["restore", BACKUP], { env: settings })).stderr).toContain("holds an installation already");
  expect(await contentsOf(run, "public")).toEqual(before);

  const [{ server, smtp }] = await Promise.all([serveWithMail(settings), migrate(settings), migrate(settings)]);
  await expectSample(server, given, smtp);
  expect(await contentsOf(run, "public")).toEqual(["migrations", "orders", "orders_id_seq", "recount_storage"]);
  expect(await openTo(run, anon)).toEqual(["orders", "orders_id_seq", "recount_storage"]);
  expect(await run("select from pgboss.job")).toHaveLength(1);
  await expectEveryTableWritable(run);

  // This is how 0.1.0 starts. It refuses a breaking migration that it does not know.
  await run(
    "create table if not exists migrations (version integer primary key, breaking boolean not null, relations text[])",
  );
  expect(await run("select from migrations where breaking and version > 13")).not.toEqual([]);
});

test("two installations that 0.1.0 kept apart by search_path stay apart", async () => {
  const { settings, run, anon } = await newDatabase();
  await run('create schema "Shop"; create schema blog');
  const shop = await installRelease(withPath(settings, '"Shop"'));
  const blog = await installRelease(withPath(settings, "blog"));
  await run(`grant all on all tables in schema blog to ${anon}; grant all on all functions in schema blog to public`);

  await migrate(shop);
  expect(await contentsOf(run, '"Shop"')).toEqual(["migrations"]);
  await expect(migrate(blog)).rejects.toThrow(/"blog".*"plinth".*PLINTH_DATABASE_SCHEMA/);
  const { server, smtp } = await serveWithMail({ ...blog, PLINTH_DATABASE_SCHEMA: "blog" });
  await expectSample(server, given, smtp);
  expect(await openTo(run, anon)).toEqual([]);
  // A replica that lacks the setting would serve the shop's data.
  await expect(migrate(blog)).rejects.toThrow(/PLINTH_DATABASE_SCHEMA to "blog"/);
});

test("a role that may not create a schema is told what to ask for, and its data is then found", async () => {
  const { settings: ofOwner, run, asAdmin, urlOf } = await newDatabase();
  const role = await newRole();
  await run(`grant create on schema public to ${role}; create schema pgboss; grant all on schema pgboss to ${role}`);
  const database = new URL(urlOf(role)).pathname.slice(1);
  await run(`grant create on database ${database} to ${role}`);
  const installed = await installRelease({ ...ofOwner, PLINTH_DATABASE_URL: urlOf(role) });
  await run(`revoke create on database ${database} from ${role}`);

  // A schema with the role's name comes first in the search path, before the one with the data.
  const settings = { ...installed, PLINTH_DATABASE_SCHEMA: role };
  const advice = `create schema "${role}" authorization "${role}"`;
  await expect(migrate(settings)).rejects.toThrow(advice);
  await asAdmin(advice);
  await migrate(settings);
  expect(await asAdmin(`select from ${role}.sites`)).toHaveLength(2);
});

test("a schema with another program's tables of the same names is refused, and left as it is", async () => {
  const { settings, run } = await newDatabase();
  const inPublic = { ...settings, PLINTH_DATABASE_SCHEMA: "public" };
  for (const table of ["migrations", "images"]) {
    await run(`create table ${table} (version integer, breaking boolean)`);
    await expect(migrate(inPublic)).rejects.toThrow(new RegExp(`"public".*"${table}".*PLINTH_DATABASE_SCHEMA`));
    expect(await contentsOf(run, "public")).toEqual([table]);
    await run(`drop table ${table}`);
  }
});
