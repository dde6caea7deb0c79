import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { readSnapshot } from "../../../server/dist/services/installation/snapshot.js";
import { postgresUrl } from "../../support/plinth.ts";
import { createDatabase, query } from "../../support/postgres.mjs";
import { take } from "../../support/store.ts";

async function open(url) {
  const database = await openDatabase(readSettings({ PLINTH_DATABASE_URL: url }), createLog("silent"));
  onTestFinished(() => database.close());
  return database;
}

test("a backup has nothing of another program's tables, made before Plinth's or after them", async () => {
  const url = await createDatabase(postgresUrl);
  const makeTable = (name) => query(url, `create table ${name} (id serial); insert into ${name} default values`);
  await makeTable("guests_before");
  const database = await open(url);
  await makeTable("guests_after");
  const batches = JSON.stringify(await database.snapshot((snapshot) => take(readSnapshot(snapshot, undefined))));
  expect(batches).toContain('"name":"sites"');
  expect(batches).toContain('"sites_id_seq"');
  expect(batches).not.toContain("guests");
});

test("a backup that begins during a migration has the rows of a table that it rewrites", async () => {
  const url = await createDatabase(postgresUrl);
  const database = await open(url);
  const waiting = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";

  const { reading } = await database.transaction(async (tx) => {
    await sql`insert into migrations values (9999, false); alter table sites add dice float default random()`.execute(
      tx,
    );
    const reading = database.snapshot((snapshot) => take(readSnapshot(snapshot, undefined)));
    await expect.poll(() => query(url, waiting)).toHaveLength(1);
    return { reading };
  });
  const batches = await reading;
  expect(batches[batches.findIndex(({ table }) => table?.name === "sites") + 1].count).toBe(1);
  expect(batches[0].state.schema).toBe(9999);
});
