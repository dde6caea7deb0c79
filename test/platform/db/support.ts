import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { sql } from "kysely";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { query } from "../../support/postgres.mjs";

const log = createLog("silent");

/** The path of one of PostgreSQL's client programs. The folder of `findBinaries` may hold only links to the server's. */
export const clientProgram = (binaries, name) => join(dirname(realpathSync(join(binaries, "postgres"))), name);

/** Opens the database at `url` in this process. `run` gives a statement's rows. */
export async function open(url, env = {}) {
  const database = await openDatabase(readSettings({ PLINTH_DATABASE_URL: url, ...env }), log);
  return { database, run: async (text, on = database.sql) => (await sql.raw(text).execute(on)).rows };
}

export const atPort = (url, port) => Object.assign(new URL(url), { port }).href;

/** How many other sessions of that database are running a statement that matches the `like` pattern. */
export async function countRunning(url, pattern) {
  const others = "datname = current_database() and pid <> pg_backend_pid()";
  const text = `select from pg_stat_activity where ${others} and state = 'active' and query like $1`;
  return (await query(url, text, [pattern])).length;
}
