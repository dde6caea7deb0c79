// How a call comes to act for a visitor: the metadata, the SDK's `as`, the command line, and pages.
import { describe, expect, test } from "vitest";
import { runCli } from "../../support/cli.ts";
import { post } from "../../support/http-wire.ts";
import { ANN, PASSWORD, password, seconds, withAnn } from "../../support/identity.ts";
import { put } from "../../support/pages.ts";
import { newKey, ownServer, refused } from "../../support/plinth.ts";
import { fill, take, where } from "../../support/store.ts";
import { clientOver, TRANSPORTS } from "../../support/transports.ts";
import { field, frame, openCall } from "../../support/wire.ts";

async function withNotes(type = {}, options = {}) {
  const made = await withAnn(type, options);
  const { store, admin } = made;
  await admin.createUser({ id: "bob", fields: { email: "bob@example.com" }, credential: password(PASSWORD) });
  const rules = { read: where('public = true or :user.role = "editor"') };
  await store.defineCollection({ collection: "/Notes", ownerField: "owner", rules });
  await store.defineCollection({ collection: "/Notes/*/Replies", ownerField: "../owner" });
  await fill(store, {
    "/Notes/anns": { owner: "ann" },
    "/Notes/bobs": { owner: "bob" },
    "/Notes/bobs/Replies/r": {},
    "/Notes/open": { owner: "bob", public: true },
  });
  return { ...made, notes: made.site.collection("/Notes") };
}

const idsIn = async (collection) => (await take(collection.search())).map(({ id }) => id);
const as = (token) => ({ metadata: { "plinth-session": token } });

describe.each(TRANSPORTS)("over %s", (transport) => {
  test("a collection follows its visit through a login and a logout", async () => {
    const { site } = await withNotes();
    const plinth = clientOver(transport, { site: site.site });
    const visit = await plinth.visit({ headers: {} });
    const all = plinth.collection("/Notes");
    const notes = all.as(visit);
    expect(await idsIn(notes)).toEqual(["open"]);
    await visit.login(ANN);
    expect(await idsIn(notes)).toEqual(["anns", "open"]);
    expect(await idsIn(notes.child("bobs", "Replies"))).toEqual([]);
    expect(await idsIn(notes.as(""))).toEqual(["open"]);
    expect((await notes.create({}, { id: "new" })).fields).toEqual({ owner: "ann" });
    await visit.logout({ soft: true });
    expect([visit.user.id, await idsIn(notes)]).toEqual(["ann", ["open"]]);
    expect(await all.count()).toBe(4);
  });

  test("a watch ends with its session", async () => {
    const { site, bff, logIn, notes } = await withNotes();
    const token = await logIn();
    const own = clientOver(transport, { site: site.site }).collection("/Notes").as(token);
    const changes = own.watch({ onStart: () => void notes.patch("anns", { n: 1 }) });
    expect((await changes.next()).value.id).toBe("anns");
    await bff.logout({ token });
    await refused(changes.next(), "SESSION_INSUFFICIENT", { needs: "verified" });
  });
});

test("a token that is empty, unknown, another site's or a disabled user's is an anonymous visitor's", async () => {
  const { site, admin, logIn } = await withNotes();
  const disabled = await logIn();
  await admin.setUserDisabled({ userId: "ann", disabled: true });
  for (const token of ["", "unknown", await (await withAnn()).logIn(), disabled]) {
    const headers = { "plinth-session": token };
    const { lines } = await post(site, "/plinth.v1.ObjectStore/Search", '{"collection":"/Notes"}', headers);
    expect(lines[0].objects.map(({ id }) => id)).toEqual(["open"]);
    const { stream, outcome } = openCall(site, "/plinth.v1.ObjectStore/GetObject", headers);
    stream.end(frame(field(1, "/Notes/anns")));
    await refused(outcome, "NOT_FOUND");
  }
});

test("`as` refuses what is no visit, and a client with a missing session is anonymous", async () => {
  const { site, notes } = await withNotes();
  for (const wrong of [undefined, null, {}, site.visit({ headers: {} })])
    expect(() => notes.as(wrong)).toThrow(/visit/);
  expect(await idsIn(clientOver("grpc", { site: site.site, session: undefined }).collection("/Notes"))).toEqual([
    "open",
  ]);
});

test("a session adds nothing to its key's scopes or paths", async () => {
  const { site, logIn } = await withNotes();
  const token = await logIn();
  const reader = await newKey(site, ["objects:read"], { paths: ["/Notes/open", "/Notes/bobs"] });
  expect(await idsIn(reader.collection("/Notes").as(token))).toEqual(["open"]);
  await refused(reader.collection("/Notes").as(token).create({}), "SCOPE_MISSING", { scope: "objects:write" });
});

test("a user cannot write a field of their own that a rule reads, whatever the key", async () => {
  const { site, store, bff, logIn } = await withNotes({ selfServiceFields: ["city"] });
  await store.defineCollection({ collection: "/Users", ownerField: "#id" });
  const token = await logIn();
  const users = site.collection("/Users").as(token);
  await users.patch("ann", { city: "Leeds" });
  await refused(users.patch("ann", { role: "editor" }), "SCOPE_MISSING");
  await refused(bff.updateProfile({ token, fields: { role: "editor" } }), "SCOPE_MISSING");
  const fields = { email: "eve@example.com", role: "editor" };
  await refused(bff.createUser({ fields, credential: password(PASSWORD) }), "SCOPE_MISSING");
  expect((await bff.updateProfile({ token, fields: { city: "York" } })).user.fields.city).toBe("York");
});

test("calls that act for a user keep the session verified", async () => {
  const { notes, logIn } = await withNotes({ session: { verifiedFor: seconds(2) } });
  const [used, idle] = [await logIn(), await logIn()];
  for (const end = Date.now() + 2500; Date.now() < end; ) {
    await notes.as(used).count();
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  expect([await idsIn(notes.as(used)), await idsIn(notes.as(idle))]).toEqual([["anns", "open"], ["open"]]);
});

test("a cached page is shared only by callers who may read the same", async () => {
  const { site, store, logIn } = await withNotes();
  await put(site, { "/list": `<%FS mode="show-list" uri="/Notes" template='<$ID$> '%>` });
  const scopes = ["pages:render", "objects:read"];
  const [wide, narrow] = [await newKey(site, scopes), await newKey(site, scopes, { paths: ["/Notes/bobs"] })];
  const [ann, bob] = [await logIn(), await logIn({ name: "bob@example.com" })];
  const request = { path: "/list", caching: { lifetime: seconds(60) } };
  const callers = [
    [wide, {}, "anns bobs open "],
    [narrow, {}, "bobs "],
    [wide, as(ann), "anns open "],
    [wide, as(bob), "bobs open "],
    [wide, as("none"), "open "],
  ];
  for (const cached of [false, true]) {
    for (const [{ pages }, options, text] of callers)
      expect(await pages.renderPage(request, options)).toMatchObject({ text, cached });
  }
  await store.putObject({ path: "/Users/ann", fields: { role: "editor" } });
  expect((await wide.pages.renderPage(request, as(ann))).text).toBe("anns bobs open ");
});

test("the command line acts for a session, and makes keys with paths", async () => {
  const { site, logIn } = await withNotes();
  const run = (...args) => runCli([...args, "--site", site.site]);
  const found = async (...args) =>
    (await run("objects", "search", "/Notes", "--json", ...args)).json.map(({ id }) => id);
  expect(await found("--session", await logIn())).toEqual(["anns", "open"]);
  expect(await found("--session", "")).toEqual(["open"]);
  const key = (await run("keys", "create", "--scope", "objects:read", "--path", "/Notes/bobs", "--path", "/A")).stdout;
  expect(await found("--key", key)).toEqual(["bobs"]);
  expect((await run("keys", "list")).stdout).toContain("/Notes/bobs, /A");
});

test("a browser may send the session, and the log never has it", async () => {
  const server = await ownServer({ PLINTH_CORS_ORIGINS: "https://shop.example" });
  const { notes, logIn } = await withNotes({}, { address: server.address });
  const asked = { origin: "https://shop.example", "access-control-request-method": "POST" };
  const headers = { ...asked, "access-control-request-headers": "plinth-session" };
  const preflight = await post(server, "/plinth.v1.ObjectStore/Search", "", headers, "OPTIONS");
  expect(preflight.headers["access-control-allow-headers"]).toBe("plinth-session");
  const token = await logIn();
  await notes.as(token).count();
  await expect.poll(() => JSON.stringify(server.log())).toContain("Aggregate");
  expect(JSON.stringify(server.log())).not.toContain(token);
});
