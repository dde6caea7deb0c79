import { sql } from "kysely";
import { afterAll, expect, test, vi } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { deleteExpired, Lease, LeaseLost } from "../../../server/dist/platform/queue/lease.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage } from "../../support/plinth.ts";

const database = await openDatabase(readSettings(await newStorage({ forFile: true })), createLog("silent"));
afterAll(() => database.close());
const run = async (text) => (await sql.raw(text).execute(database.sql)).rows;
await run("create table chores (id text primary key, holder uuid, expire_time timestamptz)");

const CHORES = { table: "chores", holderColumn: "holder", expiryColumn: "expire_time", seconds: 60 };
const newLease = (seconds = 60) => new Lease(database.sql, { ...CHORES, seconds });
const take = (lease, id) => lease.take({ where: sql`id = ${id}`, returning: sql`id` });
const expire = (id) => run(`update chores set expire_time = now() - interval '1 s' where id = '${id}'`);

test("a lease has one holder until it expires, and its earlier holder can then neither renew nor delete it", async () => {
  const [first, second] = [newLease(), newLease()];
  expect([await first.insert({ id: "a" }), await second.insert({ id: "a" })]).toEqual([true, false]);
  await expire("a");
  expect(await second.insert({ id: "a" })).toBe(true);
  await expect(first.renew()).rejects.toBeInstanceOf(LeaseLost);
  await first.delete();
  await deleteExpired(database.sql, CHORES);
  await second.renew();
  await expire("a");
  await deleteExpired(database.sql, CHORES);
  expect(await run("select from chores where id = 'a'")).toEqual([]);
});

test("a row's lease can be taken again once it is released", async () => {
  await run("insert into chores values ('b')");
  const [first, second] = [newLease(), newLease()];
  expect([await take(first, "b"), await take(second, "b")]).toEqual([{ id: "b" }, undefined]);
  await first.release();
  expect(await take(second, "b")).toEqual({ id: "b" });
});

test("a lease that is kept alive is renewed, and its holder hears of its loss", async () => {
  const lease = newLease(0.4);
  await lease.insert({ id: "c" });
  const expiry = async () => Number((await run("select expire_time from chores where id = 'c'"))[0].expire_time);
  const first = await expiry();
  const [onError, onExpiring] = [vi.fn(), vi.fn()];
  lease.keepAlive({ onError, onExpiring });
  await expect.poll(expiry).toBeGreaterThan(first);
  await run("delete from chores where id = 'c'");
  await expect.poll(() => onError.mock.lastCall?.[0]).toBeInstanceOf(LeaseLost);
  await expect.poll(() => onExpiring.mock.calls.length).toBeGreaterThan(0);
  await lease.abandon();
});
