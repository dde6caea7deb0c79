import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { afterAll, beforeEach, expect, test } from "vitest";
import { inCallScope } from "../../../server/dist/api/call-scope.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { LocalSettings } from "../../../server/dist/platform/db/connections/statement-cache.js";
import { limitTime, prepared } from "../../../server/dist/platform/db/database.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { runPrepared } from "../../../server/dist/platform/db/sql/prepared-fragment.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage } from "../../support/plinth.ts";

const database = await openDatabase(readSettings(await newStorage({ forFile: true })), createLog("silent"));
afterAll(() => database.close());
const run = async (text, on = database.sql) => (await sql.raw(text).execute(on)).rows;
const notes = async (on = undefined) => (await run("select text from notes order by id", on)).map(({ text }) => text);
await run("create table notes (id int primary key, text text)");
beforeEach(() => run("delete from notes; insert into notes values (1, 'kept'), (2, 'old'), (3, 'doomed')"));

const BEFORE = ["kept", "old", "doomed"];
const AFTER = ["kept", "new", "added"];
const ENDLESS = `select count(*) from generate_series(1, 100000) a, generate_series(1, 100000) b
  where clock_timestamp() is not null`;

/** Changes the notes in a transaction that goes on running statements until it is told to commit or to roll back. */
async function longTransaction() {
  let [ending, hasWritten] = [undefined, false];
  const ended = database.transaction(async (tx) => {
    await run("update notes set text = 'interim' where id = 2; delete from notes where id = 3", tx);
    await run("update notes set text = 'new' where id = 2; insert into notes values (4, 'added')", tx);
    hasWritten = true;
    while (!ending) expect(await notes(tx)).toEqual(AFTER);
    if (ending === "rollback") throw new Error("rolled back");
  });
  while (!hasWritten) await sleep(5);
  return (how) => {
    ending = how;
    return how === "rollback" ? expect(ended).rejects.toThrow("rolled back") : ended;
  };
}

test("a statement with its own time limit passes a long transaction, which outlives that limit", async () => {
  const briefly = (text) => runPrepared(database.sql, sql.raw(text), new LocalSettings({ statement_timeout: "200" }));
  const end = await longTransaction();
  await expect(briefly(ENDLESS)).rejects.toThrow("time limit");
  await expect(briefly("select missing from notes")).rejects.toThrow("missing");
  expect((await briefly("select text from notes order by id")).map(({ text }) => text)).toEqual(BEFORE);
  await end("commit");
  await expect(briefly(ENDLESS)).rejects.toThrow("time limit");
  expect(await notes()).toEqual(AFTER);
});

test("reads pass a long transaction, and see nothing of it until it commits", async () => {
  const readNotes = prepared("read_notes", "select text from notes where now() is not null order by id");
  await readNotes(database.sql, []);
  const end = await longTransaction();
  expect(await notes()).toEqual(BEFORE);
  expect((await readNotes(database.sql, [])).map(({ text }) => text)).toEqual(BEFORE);
  expect(await database.briefSnapshot(1, async (tx) => [await notes(tx), await notes(tx)])).toEqual([BEFORE, BEFORE]);
  await end("commit");
  expect(await notes()).toEqual(AFTER);
});

test("a read that passes has the present time", async () => {
  const end = await longTransaction();
  await sleep(20);
  const asked = Date.now();
  expect((await run("select now() as time"))[0].time.getTime()).toBeGreaterThanOrEqual(asked);
  await end("commit");
});

test("writes and locks wait for a long transaction, and are not rolled back with it", async () => {
  const end = await longTransaction();
  let finished = 0;
  const waiting = [
    run("insert into notes values (5, 'plain')"),
    run("with added as (insert into notes values (6, 'disguised')) select"),
    database.transaction((tx) => run("insert into notes values (7, 'in a transaction')", tx)),
    run("select pg_advisory_xact_lock_shared(1)"),
    run("select from notes for update"),
  ].map((statement) => statement.then(() => finished++));
  for (let count = 0; count < 3; count++) expect(await notes()).toEqual(BEFORE);
  expect(finished).toBe(0);
  await end("rollback");
  await Promise.all(waiting);
  expect(await notes()).toEqual([...BEFORE, "plain", "disguised", "in a transaction"]);
});

test("a read that fails, times out or is abandoned does not harm the transaction that it passes", async () => {
  const end = await longTransaction();
  await expect(run("select 1 / 0")).rejects.toThrow("division by zero");
  const limited = database.briefSnapshot(1, (tx) => limitTime(tx, 50).then(() => run(ENDLESS, tx)));
  await expect(limited).rejects.toMatchObject({ reason: "DEADLINE_EXCEEDED" });
  const abandoned = inCallScope(1, { signal: AbortSignal.timeout(300) }, () => run(ENDLESS));
  await expect(abandoned).rejects.toMatchObject({ name: "TimeoutError" });
  await end("commit");
  expect(await notes()).toEqual(AFTER);
});

test("a write that is abandoned while it waits never happens", async () => {
  const end = await longTransaction();
  const write = inCallScope(1, { signal: AbortSignal.timeout(300) }, () => run("delete from notes"));
  await expect(write).rejects.toMatchObject({ name: "TimeoutError" });
  await end("commit");
  expect(await notes()).toEqual(AFTER);
});

test("a running statement is stopped when its call is abandoned, and commits nothing", async () => {
  const write = () =>
    run(`with gone as (delete from notes returning 1) select (select count(*) from gone), (${ENDLESS})`);
  await expect(inCallScope(1, { signal: AbortSignal.timeout(100) }, write)).rejects.toMatchObject({
    name: "TimeoutError",
  });
  expect(await notes()).toEqual(BEFORE);
});

test("every statement has a time limit", async () => {
  expect(await run("show statement_timeout")).toEqual([{ statement_timeout: "30s" }]);
});
