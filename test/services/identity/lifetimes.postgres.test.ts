// Time passes here by moving a session's stored times back.
import { expect, test } from "vitest";
import { seconds, withAnn } from "../../support/identity.ts";
import { sharedSettings } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";

const HOUR = 3600;
const DAY = 24 * HOUR;

async function sessionOf(policy, login = {}) {
  const { bff, logIn } = await withAnn({ session: policy });
  const token = await logIn(login);
  const { id } = (await bff.checkSession({ token })).session;
  async function checkAfter(amount) {
    const times = ["create_time", "seen_time", "verified_until", "expire_time"];
    const changes = times.map((time) => `${time} = ${time} - interval '${amount} s'`);
    await query(sharedSettings.PLINTH_DATABASE_URL, `update sessions set ${changes} where id = '${id}'`);
    const { session, setCookies } = await bff.checkSession({ token });
    return { level: session.level.slice("IDENTITY_LEVEL_".length), setCookies };
  }
  async function levelsAfter(...amounts) {
    const levels = [];
    for (const amount of amounts) levels.push((await checkAfter(amount)).level);
    return levels;
  }
  return { token, checkAfter, levelsAfter };
}

test("activity keeps a session verified, up to a point", async () => {
  const { levelsAfter } = await sessionOf({ verifiedAtMost: seconds(HOUR) });
  expect(await levelsAfter(1500, 1500, 1500)).toEqual(["VERIFIED", "VERIFIED", "IDENTIFIED"]);
});

test("activity does not verify a session again, but keeps it from expiring", async () => {
  const { levelsAfter } = await sessionOf({});
  expect(await levelsAfter(1801, 0, 399 * DAY, 399 * DAY)).toEqual(Array(4).fill("IDENTIFIED"));
  expect(await levelsAfter(400 * DAY + 1)).toEqual(["ANONYMOUS"]);
});

test("an extended session may idle for longer", async () => {
  const { levelsAfter } = await sessionOf({}, { extended: true });
  expect(await levelsAfter(29 * DAY, 30 * DAY + 1)).toEqual(["VERIFIED", "IDENTIFIED"]);
});

test("the cookie is renewed once a day", async () => {
  const { token, checkAfter } = await sessionOf({});
  expect((await checkAfter(HOUR)).setCookies).toEqual([]);
  expect((await checkAfter(DAY)).setCookies).toEqual([
    expect.stringContaining(`plinth_user=${token}; Max-Age=34560000;`),
  ]);
});
