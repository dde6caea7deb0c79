// What a visitor cannot get round: by a served page, by a chosen id, by their own user object, or by an import.
import { expect, test } from "vitest";
import { PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { put, renderPath } from "../../support/pages.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { fill, streamOf, take } from "../../support/store.ts";

const list = (uri) => `<%FS mode="show-list" uri="${uri}" template='<$ID$> '%>`;
const search = (uri, field) =>
  `<%FS mode="search" uri="${uri}" index_1="${field}" value_1="x" compare_1="eq" template='<$ID$> '%>`;
const show = (uri) => `<%FS uri="${uri}" default="none"%> `;

async function servedSite() {
  const made = await withAnn();
  const { site, store, admin, logIn } = made;
  await admin.createUser({ id: "bob", fields: { email: "bob@example.com" }, credential: password(PASSWORD) });
  await site.collection("/Favourites").define({ ownerField: "owner" });
  await site.collection("/Shops/*/Notes").define({ ownerField: "owner" });
  await site
    .collection("/Links")
    .define({ fields: [{ name: "to", type: "FIELD_TYPE_TEXT", references: "/Favourites" }] });
  await fill(store, {
    "/Favourites/a": { owner: "ann", tag: "x" },
    "/Favourites/a/Tags/t": {},
    "/Favourites/b": { owner: "bob", tag: "x" },
    "/Shops/s": { tag: "x" },
    "/Shops/s/Notes/n": { owner: "ann", tag: "x" },
    "/Links/l": { to: "a" },
  });
  const ann = { plinth_user: await logIn() };
  const bob = { plinth_user: await logIn({ name: "bob@example.com" }) };
  const serve = (path, cookies = {}, more = {}) => renderPath(site, path, { serving: {}, cookies, ...more });
  return { ...made, ann, bob, serve };
}

test("a served page reads as its visitor where there are rules, and as the key elsewhere", async () => {
  const { site, ann, bob, serve } = await servedSite();
  const parts = [
    search("/Favourites", "tag"),
    show("/Favourites/a/tag"),
    search("/Shops", "Notes/tag"),
    search("/Favourites/a/Tags", "../tag"),
    search("/Links", "to.tag"),
    list("/Shops") + show("/Shops/s/tag"),
  ];
  await put(site, Object.fromEntries(parts.map((text, at) => [`/${at}.html`, text])));
  const seen = (cookies) => Promise.all(parts.map(async (_, at) => (await serve(`/${at}.html`, cookies)).text.trim()));
  expect(await seen(ann)).toEqual(["a", "x", "s", "t", "l", "s x"]);
  expect(await seen(bob)).toEqual(["b", "none", "", "Not Found", "", "s x"]);
  expect(await seen({})).toEqual(["", "none", "", "Not Found", "", "s x"]);
  expect((await renderPath(site, "/0.html")).text).toBe("a b ");
});

test("a served page's entries lead only to the objects that its visitor may read", async () => {
  const { site, ann, bob, serve } = await servedSite();
  await site.entries("picks/").define({ fields: [{ name: "to", references: "/Favourites" }] });
  await site.entries("picks/").saveDraft("p", { to: "a" });
  await site.entries("picks/").publish("p");
  const entries = (args, row) => `<%Content mode="entries" prefix="picks/" ${args} template='${row}'%>`;
  const filter = 'index_1="to.tag" compare_1="eq" value_1="x"';
  await put(site, { "/picks.html": `${entries('fields="to.tag"', "<$TO.TAG$>")}|${entries(filter, "<$ID$>")}` });
  for (const [cookies, text] of [
    [ann, "x|p"],
    [bob, "|"],
    [{}, "|"],
  ])
    expect(await serve("/picks.html", cookies, { caching: { lifetime: seconds(60) } })).toMatchObject({
      text,
      cached: false,
    });
});

test("a served page knows a session of each type, and a login or logout of its own", async () => {
  const { site, store, admin, ann, serve } = await servedSite();
  await admin.putUserType({ userType: { name: "staff", collection: "/Staff", password: { bcryptCost: 4 } } });
  await admin.createUser({ userType: "staff", fields: { email: "s@example.com" }, credential: password(PASSWORD) });
  const { token } = await admin.login({ userType: "staff", name: "s@example.com", password: PASSWORD });
  await site.collection("/Memos").define({ rules: { read: ":staff.id exists" } });
  await fill(store, { "/Memos/m": {} });
  const mine = list("/Favourites");
  const login = `<%IdentifyUser mode="login" username="bob@example.com" password="${PASSWORD}"%>`;
  await put(site, {
    "/both.html": mine + list("/Memos"),
    "/switch.html": `${mine}|${login}${mine}|<%IdentifyUser mode="logout" hard_logout="0"%>${mine}`,
  });
  expect((await serve("/both.html", { ...ann, plinth_staff: token })).text).toBe("a m ");
  expect((await serve("/switch.html", ann, { allowWrites: true })).text).toBe("a |b |");
});

test("a served page deletes only what its visitor may", async () => {
  const { site, ann, bob, serve } = await servedSite();
  await site.collection("/Users").define({ ownerField: "#id" });
  const remove = (uri, id) => `<%FS mode="delete-object" uri="${uri}" id="${id}"%>`;
  await put(site, {
    "/shop.html": remove("/Shops", "s"),
    "/b.html": remove("/Favourites", "b"),
    "/me.html": remove("/Users", "ann"),
  });
  const post = (path, cookies) => serve(path, cookies, { allowWrites: true }).catch((error) => error);
  const counts = () => Promise.all(["/Shops", "/Favourites", "/Users"].map((path) => site.collection(path).count()));
  for (const [path, cookies] of [
    ["/shop.html", bob],
    ["/b.html", ann],
    ["/me.html", ann],
  ])
    await post(path, cookies);
  expect(await counts()).toEqual([1, 2, 2]);
  await post("/shop.html", ann);
  await post("/b.html", bob);
  expect(await counts()).toEqual([0, 1, 2]);
});

test("a served page is cached only if no rule asked for its visitor", async () => {
  const { site, ann, bob, serve } = await servedSite();
  await put(site, { "/mine.html": list("/Favourites"), "/open.html": list("/Shops") });
  const caching = { lifetime: seconds(60) };
  for (const [cookies, text] of [
    [{}, ""],
    [ann, "a "],
    [bob, "b "],
    [{}, ""],
  ])
    expect(await serve("/mine.html", cookies, { caching })).toMatchObject({ text, cached: false });
  await serve("/open.html", ann, { caching });
  expect(await serve("/open.html", bob, { caching })).toMatchObject({ text: "s ", cached: true });
});

test.each([{ ownerField: "owner" }, { ownerField: "#id" }, { rules: { read: "members = :user.id" } }])(
  "choosing a user's id needs identity:admin once there is %j",
  async (definition) => {
    const { site, admin, bff } = await withAnn();
    const user = (id, name = id) => ({ id, fields: { email: `${name}@example.com` }, credential: password(PASSWORD) });
    await bff.createUser(user("early"));
    await site.collection("/Things").define(definition);
    await admin.deleteUser({ userId: "ann" });
    const users = (await newKey(site, ["objects:write", "objects:read"])).collection("/Users");
    for (const id of ["ann", "unborn"]) {
      await refused(bff.createUser(user(id)), "SCOPE_MISSING", { scope: "identity:admin" });
      await refused(users.create({}, { id }), "SCOPE_MISSING", { scope: "identity:admin" });
    }
    await bff.createUser(user("", "eve"));
    await users.create({});
    await users.patch("early", { city: "Leeds" });
    expect((await admin.createUser(user("ann"))).user.id).toBe("ann");
  },
);

test("users change only the self-service fields of their own object", async () => {
  const { site, bff, logIn } = await withAnn({ selfServiceFields: ["name"] }, { fields: { karma: 1 } });
  await site.collection("/Users").define({ ownerField: "#id" });
  const token = await logIn();
  const users = site.collection("/Users").as(token);
  await expect(users.patch("ann", { karma: 999 })).rejects.toThrow(/self_service_fields.*karma/);
  await expect(users.patch("ann", { badge: null })).rejects.toThrow(/self_service_fields.*badge/);
  const removal = { path: "/Users/ann", removeFields: ["karma"] };
  await expect(site.objectStore.putObject(removal, { metadata: { "plinth-session": token } })).rejects.toThrow(/karma/);
  await expect(bff.updateProfile({ token, fields: { karma: 999 } })).rejects.toThrow(/self_service_fields/);
  expect((await users.patch("ann", { name: "Ann", karma: 1 })).fields).toMatchObject({ name: "Ann", karma: 1 });
});

test("no rule publishes users, whether the rule or the user type comes first", async () => {
  const { site, admin } = await withAnn();
  for (const read of ["true", "listed = true"])
    await expect(site.collection("/Users").define({ ownerField: "#id", rules: { read } })).rejects.toThrow(
      /An author's name/,
    );
  await site.collection("/Users").define({ rules: { read: ':user.role = "admin"' } });
  await site.collection("/Staff").define({ rules: { read: "true" } });
  await expect(admin.putUserType({ userType: { name: "staff", collection: "/Staff" } })).rejects.toThrow(/addresses/);
});

test("a visitor's import cannot set an object's times", async () => {
  const { site, store, logIn } = await withAnn();
  await site.collection("/Notes").define({ ownerField: "owner" });
  const options = { metadata: { "plinth-session": await logIn() } };
  const send = (times) => take(store.import(streamOf({ objects: [{ path: "/Notes/n", ...times }] }), options));
  await expect(send({ createTime: new Date(1000) })).rejects.toThrow(/create_time/);
  await expect(send({ updateTime: new Date(1000) })).rejects.toThrow(/update_time/);
  await send({});
  expect(await site.collection("/Notes").count()).toBe(1);
});

test("a reference that leaves the key's paths names them as the cause", async () => {
  const { site } = await withAnn();
  await site.collection("/Notes").define({ fields: [{ name: "by", type: "FIELD_TYPE_TEXT", references: "/Users" }] });
  const notes = (await newKey(site, ["objects:write"], { paths: ["/Notes"] })).collection("/Notes");
  for (const by of ["ann", "nobody"]) await expect(notes.create({ by })).rejects.toThrow(/outside the key's paths/);
});
