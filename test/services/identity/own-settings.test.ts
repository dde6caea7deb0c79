// What needs a server with a pepper, a short queue for hashing, a log and frequent upkeep.
import bcrypt from "bcrypt";
import { afterAll, expect, test } from "vitest";
import { ANN, hash, PASSWORD, seconds, withAnn } from "../../support/identity.ts";
import { newKey, newStorage, postgresUrl, refused } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { launchServer } from "../../support/server-process.mjs";
import { outcomes, take } from "../../support/store.ts";

const PEPPER = "the-servers-pepper-0123";
const server = await launchServer({
  ...(await newStorage({ forFile: true })),
  PLINTH_LOG_LEVEL: "debug",
  PLINTH_PASSWORD_PEPPERS: PEPPER,
  PLINTH_HASHING_THREADS: "1",
  PLINTH_HASHING_QUEUE: "4",
  PLINTH_MAINTENANCE_SECONDS: "1",
});
afterAll(() => server.stop("SIGKILL"));
const { address } = server;

test.runIf(postgresUrl)("a check writes nothing, and what has expired is deleted", async () => {
  const { bff, logIn, levelOf } = await withAnn({ session: { anonymousFor: seconds(0.01) } }, { address });
  const run = (statement) => query(server.settings.PLINTH_DATABASE_URL, statement);
  const versions = () => run("select xmin::text from sessions");
  const replaced = await logIn();
  const token = await logIn({ previousToken: replaced });
  const before = await versions();
  await bff.startSession({});
  await outcomes(20, () => levelOf(token));

  const cookies = async () => (await bff.checkSession({ token: replaced })).setCookies;
  expect(await cookies()).toEqual([]);
  await run("update replaced_tokens set expire_time = expire_time - interval '1 minute'");
  expect(await cookies()).toEqual([expect.stringContaining("=; Max-Age=0")]);
  await run("update audit_events set time = time - interval '366 days' where kind <> 'AUDIT_KIND_USER_CREATED'");
  await expect.poll(() => run("select from replaced_tokens")).toEqual([]);
  await expect.poll(() => run("select kind from audit_events")).toEqual([{ kind: "AUDIT_KIND_USER_CREATED" }]);
  await expect.poll(versions).toEqual(before);
});

test("no secret reaches a store call or the log", async () => {
  const { admin, bff, store, logIn } = await withAnn({ password: { legacyPeppers: ["legacy-mace"] } }, { address });
  const token = await logIn();
  const { secret: totpSecret } = await bff.startTotp({ token });
  const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
  const twin = { id: "ann", fields: { email: "x" }, credential: hash(bcrypt.hashSync(PASSWORD, 4)) };
  const { message, metadata } = await refused(admin.createUser(twin), "ALREADY_EXISTS");
  const visible = [await take(store.export({ path: "/" })), await admin.listAuditEvents({}), message, metadata];
  await expect.poll(() => JSON.stringify(server.log())).toContain("ListAuditEvents");
  for (const secret of [PASSWORD, PEPPER, "legacy-mace", "$2b$", token, totpSecret, recoveryToken])
    expect(JSON.stringify([visible, server.log()])).not.toContain(secret);
  expect((await admin.hashPassword({ password: PASSWORD })).passwordHash).toMatch(/^\$plinth\$v=1,pepper=/);
});

test("a flood of logins fills only its own queue, and a refused one is no failure", async () => {
  const { admin, logIn, levelOf, accountOf } = await withAnn({}, { address });
  const token = await logIn();
  await admin.putUserType({ replace: true, userType: { password: { bcryptCost: 12 } } });
  let failed = 0;
  const flood = Array.from({ length: 10 }, () =>
    logIn({ password: "wrong" }).catch((error) => (error.reason.endsWith("FAILED") ? ++failed : error.reason)),
  );
  expect(await Promise.race(flood)).toBe("ERROR_REASON_OVERLOADED");
  expect(await levelOf(token)).toBe("VERIFIED");
  expect(failed).toBeLessThan(4);
  await Promise.all(flood);
  expect([failed, (await accountOf()).failureCount]).toEqual([4, 4]);
});

test("objects:write can neither redirect a user's recovery nor let the user expire", async () => {
  const { site, store, admin } = await withAnn(
    { loginFields: [{ field: "nick" }] },
    { address, fields: { nick: "ann" } },
  );
  const fields = [{ name: "until", type: "FIELD_TYPE_TIME" }];
  await store.defineCollection({ collection: "/Users", fields, expiryField: "until" });
  const { objectStore: writer } = await newKey(site, ["objects:write"]);
  const update = (by, fields) => by.putObject({ path: "/Users/ann", fields });
  await refused(update(writer, { email: "thief@example.com" }), "SCOPE_MISSING", { scope: "identity:admin" });
  await refused(update(writer, { until: "2001-01-01T00:00:00Z" }), "SCOPE_MISSING", { scope: "identity:admin" });
  await update(writer, { city: "Oslo" });

  await update(store, { until: "2001-01-01T00:00:00Z" });
  const deletions = async () => (await admin.listAuditEvents({ kind: "AUDIT_KIND_USER_DELETED" })).events;
  await expect.poll(deletions).toMatchObject([{ userId: "ann", apiKeyId: "" }]);
});
