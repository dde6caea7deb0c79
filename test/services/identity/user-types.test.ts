import { createHash } from "node:crypto";
import bcrypt from "bcrypt";
import { CommitResponse, UserType } from "plinth-sdk";
import { describe, expect, test } from "vitest";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { newWorkspace } from "../../support/cli.ts";
import { ANN, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { client, newKey, newSite, ownServer, ROOT_KEY, refused } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { fill, where } from "../../support/store.ts";
import { fileWith, jsonFrame, newTarget, restoreInto, tableFrames } from "../installation/support.ts";

const credential = password(PASSWORD);
const [UNICODE, ASCII] = ["eva@bücher.example", "eva@xn--bcher-kva.example"];

describe("PutUserType", () => {
  const full = {
    openSignup: true,
    userFilter: where("banned != true"),
    password: { minLength: 12, legacySchemes: ["PASSWORD_SCHEME_MD5"], legacyPeppers: ["mace"] },
    lockout: { maxFailures: 0, maxClientFailures: 5 },
    session: { recentFor: seconds(90) },
  };

  test("names what it would drop, and drops it with the etag or replace", async () => {
    const { identity } = await newSite();
    await refused(identity.putUserType({ userType: {} }), "WOULD_LOSE_DATA", { dropped: "open_signup" });
    const { etag } = await identity.putUserType({ userType: full });
    const { metadata } = await refused(identity.putUserType({ userType: {} }), "WOULD_LOSE_DATA");
    expect(metadata.dropped.split(", ").sort()).toEqual([
      "lockout.max_client_failures",
      "lockout.max_failures",
      "open_signup",
      "password.legacy_schemes",
      "password.min_length",
      "session.recent_for",
      "user_filter",
    ]);
    const peppered = { ...full, password: { ...full.password, legacyPeppers: ["clove"] } };
    const { message } = await refused(identity.putUserType({ userType: peppered }), "WOULD_LOSE_DATA", {
      dropped: "password.legacy_peppers",
    });
    expect(message).not.toContain("mace");
    expect((await identity.getUserType({})).etag).toBe(etag);

    const request = { userType: { openSignup: true }, etag };
    for (const _ of ["first", "retry"])
      expect((await identity.putUserType(request)).userType.userFilter).toBeUndefined();
    await refused(identity.putUserType({ userType: full, etag }), "ETAG_MISMATCH");
    expect((await identity.putUserType({ userType: {}, replace: true })).userType.openSignup).toBe(false);
  });

  test("changes settings freely", async () => {
    const { identity } = await newSite();
    await identity.putUserType({ userType: full });
    const changes = { lockout: { maxFailures: 3, maxClientFailures: 0 }, session: { recentFor: seconds(0.5) } };
    const { userType } = await identity.putUserType({ userType: { ...full, ...changes, userFilter: where("a = 1") } });
    expect(userType).toMatchObject({ ...changes, protectedFields: ["role", "roles", "admin", "is_admin"] });
  });

  test("does not quietly make two users' names one", async () => {
    const { admin, logIn } = await withAnn({ collation: "COLLATION_EXACT" });
    await admin.createUser({ fields: { email: "ANN@example.com" }, credential });
    const { userType, etag } = await admin.getUserType({});
    const request = { userType: { ...userType, collation: "COLLATION_IGNORE_CASE" }, etag };
    expect((await refused(admin.putUserType(request), "WOULD_LOSE_DATA")).message).toMatch(/ann@example.com/i);
    await logIn();
    await admin.putUserType({ ...request, replace: true });
  });

  test("lets types share a collection only if their filters tell them apart", async () => {
    const { identity } = await newSite();
    const staff = (userFilter) =>
      identity.putUserType({ userType: { name: "staff", collection: "/Users", userFilter } });
    const user = (userFilter) => identity.putUserType({ userType: { userFilter }, replace: true });
    const isRefused = (call) => refused(call, "FIELD_INVALID", { field: "user_type.user_filter" });
    await isRefused(staff(undefined));
    await isRefused(staff(where("staff = true")));
    await user(where("staff != true"));
    await isRefused(staff(where("staff!=true")));
    await staff(where("staff = true"));
    await isRefused(user(undefined));
    await refused(identity.deleteUserType({ name: "user" }), "FIELD_INVALID", { field: "name" });
  });

  test("is guarded on the command line too", async () => {
    const { cli } = await newWorkspace();
    const put = (type, flags = "") => cli(`user-types put -${flags}`, { stdin: JSON.stringify(type) });
    const refusal = await put({});
    expect(refusal).toMatchObject({ code: 1, stderr: expect.stringMatching(/open_signup.*--replace/s) });
    const etag = (await cli("user-types get --etag")).stdout.trim();
    expect((await put({ password: { minLength: 12 } }, ` --etag ${etag}`)).code).toBe(0);
    expect((await put({}, ` --etag ${etag}`)).stderr).toContain("has changed");
    expect((await put({}, " --replace")).code).toBe(0);
  });
});

test.each(["EXACT", "IGNORE_CASE", "IGNORE_CASE_AND_ACCENTS"])(
  "both forms of an international domain are one account under %s",
  async (collation) => {
    const { bff, logIn, levelOf } = await withAnn({ collation: `COLLATION_${collation}` });
    await bff.createUser({ fields: { email: UNICODE }, credential });
    for (const name of [ASCII, "eva@XN--BCHER-KVA.example", "eva@bu\u0308cher.example"]) {
      await refused(bff.createUser({ fields: { email: name }, credential }), "ALREADY_EXISTS");
      expect(await levelOf(await logIn({ name }))).toBe("VERIFIED");
    }
    await refused(logIn({ name: `${UNICODE}/x` }), "LOGIN_FAILED");
  },
);

test("users, types and request results that schema 13 stored keep working", async () => {
  const keyring = new Keyring(SECRET);
  const time = new Date().toISOString();
  const bytea = (bytes) => `\\x${Buffer.from(bytes).toString("hex")}`;
  const digest = (text) => bytea(createHash("sha256").update(text).digest().subarray(0, 16));
  const table = (name, rows) =>
    tableFrames(
      name,
      ["site_id", ...Object.keys(rows[0])],
      rows.map((row) => ["7", ...Object.values(row).map(String)]),
    );
  const emails = { a: UNICODE, b: ASCII, c: "max@xn--bcher-kva.example" };
  const users = Object.entries(emails).map(([id, email]) => ({ id, email, key: `/Users/${id}` }));
  const types = [
    {
      name: "user",
      openSignup: true,
      selfServiceFields: ["role"],
      password: { bcryptCost: 4 },
      lockout: { maxFailures: 2 },
    },
    { name: "staff", collection: "/Users", selfServiceFields: ["role"] },
  ];
  const gone = { path: "/Users/gone", fields: { email: "gone@example.com" } };
  const change = { size: 0, commit_time: time, created: false, path: gone.path };
  const result = CommitResponse.encode(CommitResponse.fromPartial({ objects: [gone] })).finish();
  const commit = { requestId: "r", writes: [] };
  const rows = {
    store_state: [{ last_change: 2 }],
    objects: users.map(({ key, email }) => {
      const derived = { size: 50, shape: digest("Users"), terms: "{}", etag: "e" };
      return { key, path: key, fields: JSON.stringify({ email }), create_time: time, update_time: time, ...derived };
    }),
    accounts: users.map(({ id, key }, at) => {
      return { id: at + 1, user_type: "user", object_key: key, password_hash: bcrypt.hashSync(`of ${id}`, 4) };
    }),
    login_names: users.map(({ key, email: name }) => {
      return { user_type: "user", digest: digest(`name ${name}`), field: 0, name, user_key: key, source_key: key };
    }),
    user_types: types.map((type) => ({
      name: type.name,
      definition: bytea(UserType.encode(UserType.fromPartial(type)).finish()),
      peppers: keyring.seal("legacy peppers", [], [7, type.name]),
    })),
    write_requests: [{ request_id: "r", digest: digest('{"requestId":"r","writes":[]}'), result: bytea(result), time }],
  };
  const { fingerprint } = keyring.sealing;
  const about = { release: "0.1.0", time, secrets: [SECRET], rootKey: ROOT_KEY, fingerprints: [fingerprint] };
  const file = await fileWith([
    jsonFrame("M", { ...about, schema: 13, sequences: { sites_id_seq: "7", accounts_id_seq: "3" } }),
    ...tableFrames("sites", ["id", "name", "config", "create_time"], [["7", "old", "{}", time]]),
    ...Object.entries(rows).flatMap(([name, some]) => table(name, some)),
    ...table("changes", [{ ...change, number: 2 }]),
    jsonFrame("E", {
      rows: 2 + Object.values(rows).flat().length,
      files: 0,
      fileBytes: 0,
      lostFiles: 0,
      snapshotMs: 0,
    }),
  ]);
  const target = await newTarget();
  await restoreInto(target, file);
  const site = client({ address: (await ownServer(target)).address, site: "old" });
  const { identity: bff } = await newKey(site, ["identity:login"]);

  const logIn = (name, id) => bff.login({ name, password: `of ${id}` });
  for (const { id, email } of [...users, { id: "c", email: "Max@Bücher.example" }])
    expect((await logIn(email, id)).session.user.id).toBe(id);
  const { token } = await logIn(ASCII, "b");
  await refused(bff.updateProfile({ token, fields: { email: UNICODE } }), "ALREADY_EXISTS");
  await bff.updateProfile({ token, fields: { role: "baker" } });
  // One twin's login does not buy more guesses at the other's password.
  for (const _ of [1, 2]) {
    await logIn(ASCII, "b");
    await refused(logIn(UNICODE, "wrong"), "LOGIN_FAILED");
  }
  await refused(logIn(UNICODE, "wrong"), "LOGIN_LOCKED");
  for (const userType of types) await site.identity.putUserType({ userType });
  await fill(site.objectStore, { "/Users/d": { email: ANN.name } });
  expect((await site.objectStore.commit(commit)).objects).toMatchObject([{ path: gone.path }]);
  expect(JSON.stringify(await site.objectStore.commit(commit))).not.toContain("gone@");
});
