import { describe, expect, test } from "vitest";
import { acting, rules, siteWithUsers } from "../../support/access.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { condition, fieldsAt, fill, ids, outcomes, put, remove, take, where } from "../../support/store.ts";
import { changesSince, present, summary } from "./watching.ts";

const failure = (call) =>
  call.then(
    () => "no error",
    ({ reason, message, metadata }) => ({ reason, message, name: metadata.name }),
  );

describe("owner_field", () => {
  test("is set on create, cannot change, and keeps others out, also a user of another type with the same id", async () => {
    const { store, user, anonymous } = await siteWithUsers();
    const [ann, bob, staffAnn] = [await user("ann"), await user("bob"), await user("ann", {}, "staff")];
    await store.defineCollection({
      collection: "/Notes",
      ownerField: "owner",
      strict: true,
      fields: [{ name: "text" }],
    });
    const path = "/Notes/1";
    expect((await ann.putObject({ path, fields: { text: "a" } })).object.fields).toEqual({ text: "a", owner: "ann" });
    await ann.putObject({ path, fields: { text: "b" }, mode: "WRITE_MODE_REPLACE" });
    for (const caller of [ann, store])
      for (const change of [{ fields: { owner: "bob" } }, { fields: { owner: null } }, { removeFields: ["owner"] }])
        await refused(caller.putObject({ path, ...change }), "FIELD_INVALID", { field: "fields.owner" });
    for (const other of [bob, staffAnn, anonymous]) {
      await refused(other.getObject({ path }), "NOT_FOUND");
      await refused(other.deleteObject({ path }), "NOT_FOUND");
      await refused(other.putObject({ path, fields: { text: "c" } }), "ACCESS_DENIED");
      await refused(other.putObject({ path: "/Notes/2", fields: { owner: "ann" } }), "ACCESS_DENIED", {
        action: "create",
      });
      expect(await ids(other, { collection: "/Notes" })).toEqual([]);
    }
    expect(await fieldsAt(ann, path)).toEqual({ text: "b", owner: "ann" });
    await fill(store, { "/Notes/given": { owner: "bob" }, "/Notes/later": {} });
    await store.putObject({ path: "/Notes/later", fields: { owner: "bob" } });
    expect(await ids(bob, { collection: "/Notes" })).toEqual(["given", "later"]);
  });

  test("rules add readers and moderators, and narrow who creates", async () => {
    const { store, user, anonymous } = await siteWithUsers();
    const [ann, bob, mod] = [await user("ann", { plan: "paid" }), await user("bob"), await user("mod", {}, "staff")];
    const texts = {
      read: "public = true or :staff.id exists",
      create: ':user.plan = "paid"',
      delete: ":staff.id exists",
    };
    await store.defineCollection({ collection: "/Posts", ownerField: "by", rules: rules(texts) });
    await fill(ann, { "/Posts/open": { public: true }, "/Posts/draft": {} });
    await refused(bob.putObject({ path: "/Posts/bobs" }), "ACCESS_DENIED");
    expect(await ids(anonymous, { collection: "/Posts" })).toEqual(["open"]);
    expect(await ids(ann, { collection: "/Posts" })).toEqual(["draft", "open"]);
    for (const other of [bob, mod])
      await refused(other.putObject({ path: "/Posts/open" }), "ACCESS_DENIED", { action: "update" });
    await mod.deleteObject({ path: "/Posts/draft" });
    expect(await ids(store, { collection: "/Posts" })).toEqual(["open"]);
  });

  test("can be the object's id or a parent's, and of another user type", async () => {
    const { store, user } = await siteWithUsers();
    const [ann, bob, staffAnn] = [await user("ann"), await user("bob"), await user("ann", {}, "staff")];
    for (const [collection, ownerField] of [
      ["/Users", "#id"],
      ["/Users/*/Cards", "../#id"],
      ["/Lists", "owner"],
      ["/Lists/*/Items", "../owner"],
    ])
      await store.defineCollection({ collection, ownerField });
    await store.defineCollection({ collection: "/Shifts", ownerField: "owner", ownerType: "staff" });
    await fill(ann, {
      "/Users/ann": {},
      "/Users/ann/Cards/1": {},
      "/Lists/l": {},
      "/Lists/l/Items/1": {},
    });
    for (const [collection, own] of [
      ["/Users/*/Cards", ["1"]],
      ["/Users/ann/Cards", ["1"]],
      ["/Lists/*/Items", ["1"]],
    ])
      expect([await ids(ann, { collection }), await ids(bob, { collection })]).toEqual([own, []]);
    expect(await ids(bob, { collection: "/Users" })).toEqual(["bob"]);
    for (const path of [
      "/Users/ann",
      "/Users/ann/Cards/2",
      "/Users/nobody/Cards/2",
      "/Lists/l/Items/2",
      "/Lists/none/Items/2",
      "/Shifts/1",
    ])
      await refused(bob.putObject({ path }), "ACCESS_DENIED");
    await staffAnn.putObject({ path: "/Shifts/1" });
    expect(await ids(ann, { collection: "/Shifts" })).toEqual([]);
    await ann.deleteObject({ path: "/Lists/l", recursive: true });
  });
});

describe("a write reveals nothing hidden", () => {
  test("its errors are those for a missing object", async () => {
    const { store, user } = await siteWithUsers();
    const ann = await user("ann");
    const own = "by = :user.id";
    await store.defineCollection({
      collection: "/Bids",
      rules: rules({ read: own, create: own, update: "true", delete: "true" }),
    });
    const path = "/Bids/1";
    const attempts = () =>
      Promise.all(
        [
          ann.getObject({ path }),
          ann.putObject({ path, increments: { secret: 1 } }),
          ann.putObject({ path, increments: { secret: 1 }, mode: "WRITE_MODE_UPDATE" }),
          ann.putObject({ path, etag: "x" }),
          ann.putObject({ path, mode: "WRITE_MODE_CREATE" }),
          ann.deleteObject({ path, etag: "x" }),
          ann.listCollections({ path }),
          take(ann.export({ path })),
        ].map(failure),
      );
    const whileMissing = await attempts();
    expect(whileMissing).not.toContain("no error");
    await fill(store, { [path]: { by: "bob", secret: "text" }, [`${path}/Offers/1`]: {} });
    expect(await attempts()).toEqual(whileMissing);
  });

  test("its result has no fields if they may not be read, also when it is repeated", async () => {
    const { store, anonymous } = await siteWithUsers();
    await store.defineCollection({
      collection: "/Mail",
      fields: [{ name: "queue", defaultValue: "secret" }],
      rules: rules({ create: "true" }),
    });
    for (const text of ["short", "long".repeat(1000)]) {
      const request = { path: "/Mail", mode: "WRITE_MODE_CREATE", fields: { text }, requestId: text.slice(0, 4) };
      const { object } = await anonymous.putObject(request);
      expect(object.fields).toEqual({});
      expect((await anonymous.putObject(request)).object).toEqual(object);
    }
    expect(await ids(store, { collection: "/Mail" })).toHaveLength(2);
  });

  test("each user has request ids and page tokens of their own", async () => {
    const { store, user } = await siteWithUsers();
    const [ann, bob] = [await user("ann"), await user("bob")];
    await store.defineCollection({ collection: "/Notes", ownerField: "owner" });
    const request = { path: "/Notes", mode: "WRITE_MODE_CREATE", requestId: "1" };
    const owners = [];
    for (const caller of [ann, bob, store, ann]) owners.push((await caller.putObject(request)).object.fields.owner);
    expect(owners).toEqual(["ann", "bob", undefined, "ann"]);
    expect(await ids(store, { collection: "/Notes" })).toHaveLength(3);
    await ann.putObject({ path: "/Notes/2" });
    const { nextPageToken: pageToken } = await ann.search({ collection: "/Notes", pageSize: 1 });
    await refused(bob.search({ collection: "/Notes", pageToken }), "FIELD_INVALID", { field: "page_token" });
  });

  test("a deletion names no hidden child, and a commit that one write fails changes nothing", async () => {
    const { store, user } = await siteWithUsers();
    const ann = await user("ann");
    await store.defineCollection({ collection: "/Notes", ownerField: "owner" });
    await ann.putObject({ path: "/Notes/1" });
    await store.putObject({ path: "/Notes/1/Reports/secret" });
    for (const recursive of [false, true]) {
      const error = await failure(ann.commit({ writes: [put("/Notes/2"), remove("/Notes/1", { recursive })] }));
      expect(error.reason).toBe("ERROR_REASON_ACCESS_DENIED");
      expect(JSON.stringify(error)).not.toMatch(/secret|Reports/);
    }
    expect(await ids(store, { collection: "/Notes" })).toEqual(["1"]);
  });
});

test("writes that wait together are each judged by their own user, and see the earlier ones", async () => {
  const { store, user } = await siteWithUsers();
  const callers = [await user("ann"), await user("bob")];
  await store.defineCollection({ collection: "/Lists", ownerField: "owner" });
  await store.defineCollection({ collection: "/Lists/*/Items", ownerField: "../owner" });
  await callers[0].putObject({ path: "/Lists/l" });
  const times = new Set();
  const write = async (n) => {
    const path = n % 10 < 8 ? `/Lists/l/Items/${n}` : "/Lists/l";
    const { object } = await callers[n % 2].putObject({ path, increments: { n: 1 }, requestId: String(n) });
    times.add(+object.updateTime);
  };
  expect(await outcomes(60, write)).toEqual([...Array(30).fill("ACCESS_DENIED"), ...Array(30).fill("OK")]);
  expect(await fieldsAt(store, "/Lists/l")).toEqual({ owner: "ann", n: 6 });
  expect(await ids(store, { collection: "/Lists/l/Items" })).toHaveLength(24);
  expect(times.size).toBeLessThan(30);
});

test("a default filter and a filter's references see only what the user may read", async () => {
  const { store, anonymous } = await siteWithUsers();
  await store.defineCollection({ collection: "/Teams", rules: rules({ read: "open = true" }) });
  const fields = [{ name: "team", type: "FIELD_TYPE_TEXT", references: "/Teams" }];
  await store.defineCollection({
    collection: "/Docs",
    fields,
    rules: rules({ read: "n < 9" }),
    searchDefaults: { filter: where("team.size > 0") },
  });
  await fill(store, { "/Teams/a": { open: true, size: 1 }, "/Teams/b": { size: 1 } });
  await fill(store, { "/Docs/a": { team: "a", n: 1 }, "/Docs/b": { team: "b", n: 1 }, "/Docs/c": { team: "a", n: 9 } });
  expect(await ids(anonymous, { collection: "/Docs" })).toEqual(["a"]);
  expect(await ids(anonymous, { collection: "/Docs", ignoreDefaults: true })).toEqual(["a", "b"]);
  const { results } = await anonymous.aggregate({
    collection: "/Docs",
    ignoreDefaults: true,
    aggregations: [{ countBy: "n" }],
  });
  expect(results[0].valueCounts).toEqual([{ value: 1, objectCount: 2 }]);
});

test("a user who may not delete an object cannot make it expire sooner", async () => {
  const { store, anonymous } = await siteWithUsers();
  const fields = [{ name: "until", type: "FIELD_TYPE_TIME" }];
  const texts = { read: "true", update: "true", delete: "#id = 'free'" };
  await store.defineCollection({ collection: "/Offers", fields, expiryField: "until", rules: rules(texts) });
  await fill(store, { "/Offers/free": {}, "/Offers/kept": { until: "2990-01-01T00:00:00Z" } });
  const expire = (id, year) =>
    anonymous.putObject({ path: `/Offers/${id}`, fields: { until: `${year}-01-01T00:00:00Z` } });
  await expire("kept", 2991);
  await refused(expire("kept", 2000), "ACCESS_DENIED", { action: "delete" });
  await expire("free", 2000);
  expect(await ids(store, { collection: "/Offers" })).toEqual(["kept"]);
});

describe("definitions", () => {
  test("a rule can be changed freely, and dropped only on purpose", async () => {
    const { store } = await siteWithUsers();
    const define = (more) => store.defineCollection({ collection: "/Docs", ownerField: "owner", ...more });
    await define({ rules: { read: where("n = :n", { n: 1 }) } });
    await define({ rules: { read: condition("n", "EQ", 2) } });
    await define({ rules: rules({ read: "true" }) });
    await refused(define({}), "WOULD_LOSE_DATA");
    await refused(define({ ownerField: "", rules: rules({ read: "true" }) }), "WOULD_LOSE_DATA");
  });

  test.each([
    [{ rules: rules({ read: "owner = :user" }) }, /the user's id is :user\.id/],
    [{ rules: rules({ read: "owner = :usr.id" }) }, /user type "usr"/],
    [{ rules: rules({ read: "owner = = 1" }) }, /position 9/],
    [{ rules: rules({ read: "../owner = :user.id" }) }, /above the top collection/],
    [{ rules: { read: {} } }, /is empty/],
    [{ rules: rules({ read: "invited = :user.email" }) }, /users choose themselves/],
    [{ rules: rules({ read: ":user.profile.vip = true" }) }, /users choose themselves/],
    [{ rules: rules({ read: "ownr = :user.id" }), strict: true }, /ownr/],
    [{ rules: rules({ read: '#create_time > "2030-01-01T00:00:00Z"' }) }, /cannot test #create_time/],
    [{ ownerField: "owner", rules: rules({ update: 'state = "draft"' }) }, /not logged in update/],
    [{ ownerField: "a.b" }, /top-level field/],
    [{ ownerField: "owner", fields: [{ name: "owner", list: true }] }, /must hold one id/],
    [{ ownerField: "owner", fields: [{ name: "owner", collation: "COLLATION_IGNORE_CASE" }] }, /must hold one id/],
    [{ ownerField: "owner", fields: [{ name: "owner", defaultValue: "ann" }] }, /cannot have a default/],
    [
      { ownerField: "owner", fields: [{ name: "owner", type: "FIELD_TYPE_TEXT", references: "/Staff" }] },
      /not in "\/Staff"/,
    ],
    [
      { rules: rules({ read: "private != true" }), fields: [{ name: "hidden", renamedFrom: "private" }] },
      /renamed to "hidden"/,
    ],
    [{ ownerType: "staff" }, /needs owner_field/],
  ])("%j is refused", async (spec, message) => {
    const { store } = await siteWithUsers({ selfServiceFields: ["profile"] });
    await expect(store.defineCollection({ collection: "/Docs", ...spec })).rejects.toThrow(message);
  });

  test("a search's filter cannot name the user", async () => {
    const { store } = await siteWithUsers();
    await refused(store.search({ collection: "/Docs", filter: where("owner = :user.id") }), "FIELD_INVALID");
  });

  test("a reference that a rule follows cannot be dropped", async () => {
    const { store } = await siteWithUsers();
    await store.defineCollection({
      collection: "/Lists",
      fields: [{ name: "team", type: "FIELD_TYPE_TEXT", references: "/Teams" }],
    });
    await store.defineCollection({
      collection: "/Lists/*/Items",
      rules: rules({ read: "../team.members = :user.id" }),
    });
    await refused(store.deleteDefinition({ collection: "/Lists" }), "DEFINITION_CONFLICT", { path: "/Lists/*/Items" });
    await refused(store.defineCollection({ collection: "/Lists", replace: true }), "DEFINITION_CONFLICT");
  });

  test("users cannot write the fields of theirs that a rule names", async () => {
    const { site, store, user } = await siteWithUsers();
    const ann = await user("ann");
    await store.defineCollection({ collection: "/Users", ownerField: "#id" });
    const { objectStore: writer } = await newKey(site, ["objects:write"]);
    await writer.putObject({ path: "/Users/ann", fields: { team: "red" } });
    await store.defineCollection({ collection: "/Docs", rules: rules({ read: "team = :user.team" }) });
    for (const change of [{ fields: { team: "blue" } }, { removeFields: ["team"] }])
      for (const caller of [ann, writer])
        await refused(caller.putObject({ path: "/Users/ann", ...change }), "SCOPE_MISSING");
    const selfService = site.identity.putUserType({ userType: { selfServiceFields: ["team"] }, replace: true });
    await expect(selfService).rejects.toThrow(/"team", which an access rule names/);
    await store.putObject({ path: "/Users/ann", fields: { team: "blue" } });
  });

  test("a key sees and defines only those in its paths, and a session sees only those with rules", async () => {
    const { site, store, anonymous } = await siteWithUsers();
    for (const collection of ["/A", "/B", "/B/*/C", "/D"]) await store.defineCollection({ collection });
    await store.defineCollection({ collection: "/E", rules: rules({ read: "true" }) });
    const { objectStore: limited } = await newKey(site, ["site:admin", "objects:read"], { paths: ["/B/1/C", "/D"] });
    const first = await limited.listDefinitions({ pageSize: 1 });
    const rest = await limited.listDefinitions({ pageToken: first.nextPageToken });
    expect([...first.definitions, ...rest.definitions].map(({ collection }) => collection)).toEqual(["/B/*/C", "/D"]);
    expect((await anonymous.listDefinitions({})).definitions.map(({ collection }) => collection)).toEqual(["/E"]);
    for (const caller of [limited, anonymous]) await refused(caller.getDefinition({ collection: "/A" }), "NOT_FOUND");
    await refused(limited.deleteDefinition({ collection: "/B/*/C" }), "SCOPE_MISSING");
    await refused(limited.defineCollection({ collection: "/A" }), "SCOPE_MISSING");
    await store.deleteDefinition({ collection: "/B/*/C" });
    await refused(
      limited.defineCollection({ collection: "/B/1/C", rules: rules({ read: "../secret = 1" }) }),
      "SCOPE_MISSING",
    );
  });
});

describe("a watch", () => {
  async function watched() {
    const world = await siteWithUsers();
    const token = await world.logIn("ann", { team: "red" });
    const define = (read) =>
      world.store.defineCollection({ collection: "/Docs", rules: rules({ read }), replace: true });
    await define("team = :user.team");
    return { ...world, ann: acting(world.store, token), token, define };
  }

  test("reports objects that enter and leave its reach, and nothing of the others", async () => {
    const { store, ann } = await watched();
    await fill(store, { "/Docs/old": { team: "red" }, "/Docs/other": { team: "blue" } });
    const token = await present(ann, "/");
    await store.deleteObject({ path: "/Docs/other" });
    for (const team of ["blue", "red", "red", "blue", "green"])
      await store.putObject({ path: "/Docs/1", fields: { team } });
    await store.commit({ writes: [put("/Secrets/1"), remove("/Docs/1"), remove("/Docs/old")] });
    const changes = await changesSince(ann, "/", token, 4);
    expect(changes.map(summary)).toEqual([
      "CREATED /Docs/1",
      "UPDATED /Docs/1",
      "DELETED /Docs/1",
      "DELETED /Docs/old",
    ]);
    expect(changes[2].change.object).toMatchObject({ fields: {}, etag: "" });
  });

  test.each([
    ["the rule", ({ define }) => define("false")],
    ["the user's field", ({ store }) => store.putObject({ path: "/Users/ann", fields: { team: "blue" } })],
  ])("expires, and sends nothing more, when %s changes", async (_, change) => {
    const world = await watched();
    const stream = world.ann.watch({ path: "/Docs" })[Symbol.asyncIterator]();
    const { resumeToken } = (await stream.next()).value;
    await change(world);
    await world.store.putObject({ path: "/Docs/1", fields: { team: "red" } });
    await refused(stream.next(), "RESUME_TOKEN_EXPIRED");
    await refused(take(world.ann.watch({ path: "/Docs", resumeToken }), 1), "RESUME_TOKEN_EXPIRED");
  });

  test("goes on after changes that do not concern its rule, and its token serves no other user", async () => {
    const { store, ann, anonymous, define } = await watched();
    const resumeToken = await present(ann, "/Docs");
    await define("team = :user.team");
    await store.defineCollection({ collection: "/Other", rules: rules({ read: "true" }) });
    await fill(store, { "/Users/ann": { city: "Rye" }, "/Docs/1": { team: "red" } });
    expect((await changesSince(ann, "/Docs", resumeToken, 1)).map(summary)).toEqual(["CREATED /Docs/1"]);
    await refused(take(anonymous.watch({ path: "/Docs", resumeToken }), 1), "RESUME_TOKEN_EXPIRED");
  });

  test("tells a parent's owner of its children's deletion, and nothing to the next owner of its id", async () => {
    const { store, ann, user } = await watched();
    const bob = await user("bob");
    await store.defineCollection({ collection: "/Lists", ownerField: "owner" });
    await store.defineCollection({ collection: "/Lists/*/Items", ownerField: "../owner" });
    const path = "/Lists/*/Items";
    const [anns, bobs] = [await present(ann, path), await present(bob, path)];
    await fill(ann, { "/Lists/l": {}, "/Lists/l/Items/a": {} });
    await ann.deleteObject({ path: "/Lists/l", recursive: true });
    await fill(bob, { "/Lists/l": {}, "/Lists/l/Items/b": {} });
    expect((await changesSince(ann, path, anns, 2)).map(summary)).toEqual([
      "CREATED /Lists/l/Items/a",
      "DELETED /Lists/l/Items/a",
    ]);
    expect((await changesSince(bob, path, bobs, 1)).map(summary)).toEqual(["CREATED /Lists/l/Items/b"]);
  });

  test("shows no earlier object to the user with whom a new one of its id is shared", async () => {
    const { store, ann, define } = await watched();
    await define("Shares/user = :user.id");
    const token = await present(ann, "/Docs");
    await store.putObject({ path: "/Docs/1", fields: { text: "secret" } });
    await store.deleteObject({ path: "/Docs/1" });
    await fill(store, { "/Docs/1": { text: "shared" }, "/Docs/1/Shares/1": { user: "ann" } });
    const changes = await changesSince(ann, "/Docs", token, 2);
    expect(changes.map(({ change }) => change.object.fields)).toEqual([{}, { text: "shared" }]);
  });

  test("ends with its session", async () => {
    const { site, ann, token } = await watched();
    const stream = ann.watch({ path: "/Docs" })[Symbol.asyncIterator]();
    await stream.next();
    await site.identity.logout({ token });
    await refused(stream.next(), "SESSION_INSUFFICIENT");
  });

  test("expires when a user is erased whose values decided whether it could see them", async () => {
    const { store, ann, logIn } = await watched();
    await logIn("bob");
    await store.defineCollection({ collection: "/Users/*/Pins", rules: rules({ read: "public = true" }) });
    await store.putObject({ path: "/Users/bob/Pins/1", fields: { public: true } });
    const resumeToken = await present(ann, "/Users");
    await store.deleteObject({ path: "/Users/bob/Pins/1" });
    expect((await changesSince(ann, "/Users", resumeToken, 1)).map(summary)).toEqual(["DELETED /Users/bob/Pins/1"]);
    await store.deleteObject({ path: "/Users/bob" });
    await refused(changesSince(ann, "/Users", resumeToken, 1), "RESUME_TOKEN_EXPIRED");
  });
});
