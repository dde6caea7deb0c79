// A write is held up half way, by a lock on a row that it needs.
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { asOf, inMs, newContent, textOf } from "../../support/content.ts";
import { refused, sharedSettings } from "../../support/plinth.ts";

/** A connection of the test's own. In a statement, SITE stands for the site's id. */
async function connectTo({ site }) {
  const connection = new pg.Client(sharedSettings.PLINTH_DATABASE_URL);
  await connection.connect();
  onTestFinished(() => connection.end());
  const [{ id }] = (await connection.query("select id from sites where name = $1", [site])).rows;
  return async (text) => (await connection.query(text.replaceAll("SITE", id))).rows;
}

const HELD_UP = "select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))";
const WAITING_READS = "select from pg_locks where locktype = 'advisory' and objid = SITE and not granted";

test("reads as of now wait for a publish that is slow to commit, on one connection between them", async () => {
  const [{ site, editor, visitor, save }, other] = [await newContent(), await newContent()];
  await other.release({ a: "other" });
  await save({ a: "new" });
  const run = await connectTo(site);
  await run("begin; select from content_versions where site_id = SITE for update");
  const publishing = editor.publish({ all: true });
  await expect.poll(() => run(HELD_UP)).toHaveLength(1);

  // The release's time is a millisecond after it began.
  const view = asOf(inMs(2));
  await run("select pg_sleep(0.003)");
  const waiting = Array.from({ length: 30 }, () => textOf(visitor, "a", view));
  expect([await textOf(visitor, "a"), await textOf(other.visitor, "a")]).toEqual([undefined, "other"]);
  await expect.poll(() => run(WAITING_READS)).toHaveLength(1);
  await run("commit");
  expect(await Promise.all(waiting)).toEqual(Array(30).fill("new"));
  await publishing;
});

test("a release that comes due while it is being cancelled stays live", async () => {
  const { site, editor, visitor, release } = await newContent();
  const { id } = await release({ a: "due" }, { publishTime: inMs(3_600_000) });
  const run = await connectTo(site);
  const soon = "publish_time = now() + interval '500 ms' where site_id = SITE";
  await run(`update content_releases set ${soon}; update content_versions set ${soon}`);
  await run("begin; select from content_releases where site_id = SITE for update");
  const cancelling = refused(editor.cancelRelease({ id }), "FIELD_INVALID", { field: "id" });
  await run("select pg_sleep_until(publish_time) from content_releases where site_id = SITE; commit");
  await cancelling;
  expect(await textOf(visitor, "a")).toBe("due");
});
