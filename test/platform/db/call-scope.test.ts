import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { afterAll, expect, test } from "vitest";
import { detached, inCallScope } from "../../../server/dist/api/call-scope.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { TtlCache } from "../../../server/dist/lib/ttl-cache.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { batchLoader } from "../../../server/dist/platform/db/sql/batch-loader.js";
import { SingleFlight } from "../../../server/dist/platform/queue/single-flight.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage } from "../../support/plinth.ts";

const ABORTED = { name: "AbortError" };
const database = await openDatabase(readSettings(await newStorage({ forFile: true })), createLog("silent"));
afterAll(() => database.close());
const run = async (text, on = database.sql) => (await sql.raw(text).execute(on)).rows;
await run("create table notes (text text)");
const note = (text, on = undefined) => run(`insert into notes values ('${text}')`, on);
const isNoted = async (text) => (await run(`select from notes where text = '${text}'`)).length > 0;

/** Runs `work` as a call, and gives it the function that abandons that call. */
function call(work) {
  const controller = new AbortController();
  return inCallScope(1, controller, () => work(() => controller.abort()));
}

test("an abandoned call starts no statement", async () => {
  const late = call((abandon) => {
    abandon();
    return note("late");
  });
  await expect(late).rejects.toMatchObject(ABORTED);
  expect(await isNoted("late")).toBe(false);
});

test("a transaction that is abandoned after its last statement is rolled back", async () => {
  const undone = call((abandon) => database.of(1).transaction((tx) => note("undone", tx).then(abandon)));
  await expect(undone).rejects.toMatchObject(ABORTED);
  expect(await isNoted("undone")).toBe(false);
});

test("detached work outlives its call, and so does a timer that fires after the call's end", async () => {
  const { timer } = await call(async (abandon) => {
    abandon();
    await detached(() => database.transaction((tx) => note("detached", tx)));
    return { timer: sleep(1).then(() => note("timer")) };
  });
  await timer;
  expect([await isNoted("detached"), await isNoted("timer")]).toEqual([true, true]);
});

test("work that calls share does not fail when the call that began it is abandoned", async () => {
  const load = () => sleep(1).then(() => run("select 1 as n"));
  const [cache, flights] = [new TtlCache(), new SingleFlight()];
  const lookUp = batchLoader(async (keys) => Promise.all(keys.map(load)));
  for (const share of [() => cache.get("key", load), () => flights.join("key", load), () => lookUp("key")]) {
    const first = call((abandon) => Promise.all([share(), abandon()])).catch(() => {});
    expect(await call(share)).toEqual([{ n: 1 }]);
    await first;
  }
});
