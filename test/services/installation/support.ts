import { cpSync, existsSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { CompiledQuery } from "kysely";
import { expect, onTestFinished } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { startEmbedded } from "../../../server/dist/platform/db/embedded/backend.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { writeFrames } from "../../../server/dist/services/installation/frames.js";
import { runCli } from "../../support/cli.ts";
import { startSmtp } from "../../support/mail.ts";
import { client, newFolder, newS3Prefix, ownServer, postgresUrl, scratch, uniqueName } from "../../support/plinth.ts";
import { createDatabase, query } from "../../support/postgres.mjs";
import { fillSample, SITE, sha256, startSurroundings } from "./sample.mjs";

/** An embedded database without tables. Making one takes seconds, so the tests share the first that is made. */
async function bareDatabase() {
  const shared = join(scratch, "bare");
  if (existsSync(shared)) return shared;
  const draft = newFolder();
  await (await startEmbedded(draft, 60, createLog("silent"))).close();
  if (!existsSync(shared)) renameSync(draft, shared);
  return shared;
}

/** Settings for storage that no server has run on. On PostgreSQL, its role owns the database and no more. */
export async function newTarget({ embedded = !postgresUrl } = {}) {
  const folder = { PLINTH_DATA_DIR: newFolder(), PLINTH_ROOT_KEY: "", PLINTH_SECRET: "" };
  if (embedded && !postgresUrl) cpSync(await bareDatabase(), folder.PLINTH_DATA_DIR, { recursive: true });
  if (embedded) return folder;
  const username = uniqueName();
  await query(postgresUrl, `create role ${username} login password '${username}'`);
  const url = new URL(await createDatabase(postgresUrl, `owner ${username}`));
  // Text that is written under these would not be read under others.
  await query(postgresUrl, `alter role ${username} set intervalstyle = sql_standard`);
  await query(postgresUrl, `alter role ${username} set timezone = 'Asia/Kathmandu'`);
  return {
    ...folder,
    ...newS3Prefix(),
    PLINTH_DATABASE_URL: Object.assign(url, { username, password: username }).href,
  };
}

/** A server of its own with the sample site, whose mail waits. */
export async function sampleServer(env = {}) {
  const surroundings = await startSurroundings();
  onTestFinished(surroundings.close);
  const server = await ownServer({ ...surroundings.settings, ...env });
  const site = client({ address: server.address, site: SITE });
  return { server, site, surroundings, given: await fillSample(site, surroundings.url) };
}

/** A server on stored data, with an SMTP server that takes its mail. */
export async function serveWithMail(settings) {
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  return { server: await ownServer({ ...settings, ...smtp.settings }), smtp };
}

export async function backUp({ address }, ...flags) {
  const file = join(newFolder(), "backup.plinth");
  const { code, stderr } = await runCli(["backup", file, "--address", address, ...flags]);
  expect(code, stderr).toBe(0);
  return file;
}

/** Frames as the manual describes them. */
export const jsonFrame = (kind, value) => ({ kind, payload: Buffer.from(JSON.stringify(value)) });
export const tableFrames = (name, columns, rows) => [
  jsonFrame("T", { name, columns }),
  { kind: "R", payload: deflateRawSync(JSON.stringify(rows)) },
];

export async function fileWith(frames) {
  const file = join(newFolder(), "made.plinth");
  await writeFile(file, writeFrames(frames));
  return file;
}

export async function restoreInto(settings, file) {
  const result = await runCli(["restore", file], { env: settings });
  expect(result.code, result.stderr).toBe(0);
  return result;
}

/** Runs `work` with a function that runs SQL. An embedded database's server must have stopped. */
export async function withSql(settings, work) {
  const database = await openDatabase(readSettings(settings), createLog("silent"));
  try {
    return await work(async (text) => (await database.sql.executeQuery(CompiledQuery.raw(text))).rows);
  } finally {
    await database.close();
  }
}

/** Each table's rows as JSON texts, read without the backup's own code. */
export const tablesOf = (settings) =>
  withSql(settings, async (run) => {
    await run("set timezone = 'UTC'; set intervalstyle = postgres");
    const tables = {};
    for (const { tablename } of await run("select tablename from pg_tables where schemaname = current_schema()")) {
      const rows = await run(`select to_jsonb(t)::text as line from ${tablename} t`);
      tables[tablename] = rows.map(({ line }) => line).sort();
    }
    return tables;
  });

/** Every entry's times, mode and bytes, with the folder's own. */
export function treeOf(folder) {
  return ["", ...readdirSync(folder, { recursive: true })].sort().map((name) => {
    const stats = statSync(join(folder, name), { bigint: true });
    const bytes = stats.isFile() && sha256(readFileSync(join(folder, name)));
    return [name, stats.mtimeNs, stats.ctimeNs, stats.mode, bytes].join(" ");
  });
}
