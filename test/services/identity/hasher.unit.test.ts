import { createHash } from "node:crypto";
import bcrypt from "bcrypt";
import { expect, onTestFinished, test, vi } from "vitest";
import { UserType } from "#gen/identity.js";
import { readSettings } from "../../../server/src/config/settings.ts";
import { Hasher } from "../../../server/src/services/identity/passwords/hasher.ts";
import { ResolvedUserType } from "../../../server/src/services/identity/user-type.ts";

const hasher = new Hasher(readSettings({}), console);
const typeWithCost = (bcryptCost) =>
  new ResolvedUserType(UserType.fromPartial({ password: { bcryptCost } }), ["one", "two"]);
const current = (cost, by = hasher) =>
  by.hashExisting("right", typeWithCost(cost), { caller: { site: { id: 1 } }, signal: new AbortController().signal });

// Rounds are counted, not timed.
test.each([
  ["no user", undefined],
  ["a current hash", await current(7)],
  ["a current hash of a lower cost", await current(5)],
  ["an old bcrypt hash, tried with two peppers", bcrypt.hashSync("right", 4)],
  ["an old MD5 hash", `$md5$S$${createHash("md5").update("Sright").digest("base64").slice(0, 22)}`],
])("a wrong password for %s takes the rounds of one current hash", async (_, stored) => {
  const spies = [vi.spyOn(bcrypt, "hash"), vi.spyOn(bcrypt, "compare")];
  onTestFinished(() => vi.restoreAllMocks());
  expect(await hasher.verify("wrong", stored, typeWithCost(7))).toEqual({ matches: false });
  // The promise form of each calls its own callback form.
  const salts = spies.flatMap((spy) => spy.mock.calls.filter((call) => call.length === 2).map(([, salt]) => salt));
  expect(salts.reduce((rounds, salt) => rounds + 2 ** Number(salt.slice(4, 6)), 0)).toBe(2 ** 7);
});

test("the server's pepper is rotated by logging in, and a hash whose pepper has gone opens nothing", async () => {
  const [older, newer] = ["the-older-pepper-0123", "the-newer-pepper-4567"];
  const log = { error: vi.fn() };
  const withPeppers = (peppers) => new Hasher(readSettings({ PLINTH_PASSWORD_PEPPERS: peppers }), log);
  const stored = await current(4, withPeppers(older));
  const { upgraded } = await withPeppers(`${newer},${older}`).verify("right", stored, typeWithCost(4));
  expect(await withPeppers(newer).verify("right", upgraded, typeWithCost(4))).toEqual({
    matches: true,
    upgraded: undefined,
  });
  expect(await withPeppers(newer).verify("right", stored, typeWithCost(4))).toEqual({ matches: false });
  expect(log.error).toHaveBeenCalledOnce();
});
