import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { sweepRows } from "../../../server/dist/platform/db/sql/sweep.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage } from "../../support/plinth.ts";

test("a sweep deletes every matching row, over several batches, unless it is aborted", async () => {
  const database = await openDatabase(readSettings(await newStorage()), createLog("silent"));
  onTestFinished(() => database.close());
  await sql`create table numbers as select generate_series(1, 12000) as n`.execute(database.sql);
  const left = async () => (await sql`select count(*)::int, min(n) from numbers`.execute(database.sql)).rows[0];

  await sweepRows(database.sql, "numbers", sql`n <= 11000`, AbortSignal.abort());
  expect(await left()).toEqual({ count: 12_000, min: 1 });
  await sweepRows(database.sql, "numbers", sql`n <= 11000`, new AbortController().signal);
  expect(await left()).toEqual({ count: 1000, min: 11_001 });
});
