// Uses of sessions that arrive together are recorded by one statement.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { seconds, withAnn } from "../../support/identity.ts";
import { sharedSettings } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";

test("a locked session holds up no other, and its use is recorded afterwards", async () => {
  const { site, logIn, levelOf } = await withAnn({ session: { verifiedFor: seconds(10) } });
  const tokens = [await logIn(), await logIn(), await logIn()];
  const url = sharedSettings.PLINTH_DATABASE_URL;
  const own = `from sessions where site_id = (select id from sites where name = '${site.site}')`;
  const usedCount = async () => (await query(url, `select ${own} and seen_time > create_time`)).length;
  const blocker = new pg.Client(url);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query(`begin; select ${own} order by number limit 1 for update`);
  await sleep(1000);

  await Promise.all(tokens.map((token) => levelOf(token)));
  await expect.poll(usedCount).toBe(2);
  await blocker.query("commit");
  await expect.poll(usedCount).toBe(3);
});
