import { describe, expect, test } from "vitest";
import { noisePng, store as storeImage } from "../../support/delivery.ts";
import { PASSWORD, password } from "../../support/identity.ts";
import { newKey, newSite, ownServer, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, newStore, outcomes, put, remove, streamOf, take, where } from "../../support/store.ts";
import { define, everything, ref } from "./references.ts";
import { changesSince, present, summary } from "./watching.ts";

const until = { name: "until", type: "FIELD_TYPE_TIME" };
const PAST = "2020-01-01T00:00:00.000Z";
const expiring = (store, collection, ...fields) =>
  store.defineCollection({ collection, fields: [until, ...fields], expiryField: "until", replace: true });
const listOf = (name, ...fields) => ({ name, type: "FIELD_TYPE_OBJECT", list: true, fields });
const many = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, n) => entry(n)));
const paths = async (store) => Object.keys(await everything(store));

describe("a reference", () => {
  test("that dangles is a field violation, at each of its places", async () => {
    const store = await newStore();
    const steps = listOf("steps", ref("tools", "/Tools", "RESTRICT", { list: true }));
    await define(store, "/R", ref("author", "/A"), steps);
    await fill(store, { "/Tools/pan": {} });
    const fields = { author: "nobody", steps: [{ tools: ["pan"] }, { tools: ["pan", "wok", 7, "a/b"] }] };
    const { violations } = await refused(
      store.commit({ writes: [put("/X/x"), put("/R/r", fields)] }),
      "FIELD_INVALID",
      {
        write: "1",
      },
    );
    expect(violations.map(({ field }) => field.replace("writes[1].put.fields.", ""))).toEqual([
      "author",
      ...[1, 2, 3].map((at) => `steps[1].tools[${at}]`),
    ]);
    expect(violations[0]).toMatchObject({ description: 'must be the id of an object of "/A", not "nobody"' });
    await refused(store.putObject({ path: "/R/r", fields: { author: [] } }), "FIELD_INVALID", {
      field: "fields.author",
    });
    await store.putObject({ path: "/R/r", fields: { author: null, steps: [{ tools: ["pan"] }] } });
    expect(await paths(store)).toEqual(["/R/r", "/Tools/pan"]);
  });

  test("that dangles is reported with the write's other broken rules", async () => {
    const store = await newStore();
    await define(store, "/R", { name: "title", required: true }, ref("a", "/A"), ref("b", "/A"));
    const writes = [put("/R/r", { a: "none", b: "later" }), put("/A/later")];
    const { violations } = await refused(store.commit({ writes }), "FIELD_INVALID");
    expect(violations.map(({ reason }) => reason)).toEqual(["REQUIRED", "REFERENCE"]);
  });

  test.each([
    ["references", ref("a", "/A/a")],
    ["references", ref("a", "/Shops/*/Products")],
    ["references", ref("a", "/A", "CASCADE", { type: "FIELD_TYPE_INTEGER" })],
    ["on_delete", ref("a", "", "CASCADE")],
    ["on_delete", ref("a", "/A", "SET_NULL", { required: true })],
  ])("with a bad %s is refused at definition (%#)", async (name, field) => {
    await refused(define(await newStore(), "/R", field), "FIELD_INVALID", { field: `fields[0].${name}` });
  });

  test("is checked against stored objects, and ends with its definition", async () => {
    const store = await newStore();
    await fill(store, { "/A/a": {}, "/R/good": { a: "a" }, "/R/bad": { a: "none" } });
    await refused(define(store, "/R", ref("a", "/A")), "DEFINITION_CONFLICT", { path: "/R/bad", field: "a" });
    await store.deleteObject({ path: "/R/bad" });
    await define(store, "/R", ref("a", "/A"));
    await refused(store.deleteObject({ path: "/A/a" }), "IN_USE", { referrer: "/R/good", field: "a" });
    await store.defineCollection({ collection: "/R", fields: [ref("b", "/A", "RESTRICT", { renamedFrom: "a" })] });
    expect((await store.listReferrers({ path: "/A/a" })).referrers).toMatchObject([{ path: "/R/good", field: "b" }]);
    await store.deleteDefinition({ collection: "/R" });
    await store.deleteObject({ path: "/A/a" });
  });

  test("never dangles in a race with its target's deletion", async () => {
    const store = await newStore();
    await define(store, "/R", ref("a", "/A"));
    await fill(
      store,
      many(20, (n) => [`/A/${n}`, {}]),
    );
    await outcomes(40, (n) =>
      (n + (n >> 1)) % 2
        ? store.deleteObject({ path: `/A/${n >> 1}` })
        : store.putObject({ path: `/R/${n >> 1}`, fields: { a: String(n >> 1) } }),
    );
    const left = await paths(store);
    for (let n = 0; n < 20; n++) expect(left.includes(`/R/${n}`)).toBe(left.includes(`/A/${n}`));
  });

  test("to an object or an image does not keep calls from sharing a transaction", async () => {
    const site = await newSite();
    const store = site.objectStore;
    await define(store, "/R", ref("a", "/A"), { name: "photo", type: "FIELD_TYPE_IMAGE" });
    await fill(
      store,
      many(30, (n) => [`/A/${n}`, {}]),
    );
    const photo = await storeImage(site, await noisePng(8));
    const ahead = store.commit({ writes: Array.from({ length: 500 }, (_, n) => put(`/Ahead/${n}`)) });
    const reasons = await outcomes(32, (n) => store.putObject({ path: `/R/${n}`, fields: { a: String(n), photo } }));
    await ahead;
    expect(reasons).toEqual([...Array(2).fill("FIELD_INVALID"), ...Array(30).fill("OK")]);
    const { objects } = await store.search({ collection: "/R" });
    expect(new Set(objects.map(({ updateTime }) => +updateTime)).size).toBeLessThan(15);
  });
});

describe("on_delete", () => {
  test("acts in the deletion's commit, and a watcher sees each change", async () => {
    const store = await newStore();
    await define(store, "/Posts", ref("author", "/Authors", "CASCADE"));
    await define(store, "/Lists", ref("top", "/Posts", "SET_NULL"), listOf("items", ref("post", "/Posts", "SET_NULL")));
    await fill(store, {
      "/Authors/a": {},
      "/Posts/p": { author: "a" },
      "/Posts/p/Notes/n": {},
      "/Posts/q": {},
      "/Lists/l": { top: "p", items: [{ post: "q" }, { post: "p", n: 1 }] },
    });
    const token = await present(store, "/");
    await store.deleteObject({ path: "/Authors/a" });
    const changes = await changesSince(store, "/", token, 4);
    expect(changes.map(summary)).toEqual([
      "DELETED /Authors/a",
      "DELETED /Posts/p/Notes/n",
      "DELETED /Posts/p",
      "UPDATED /Lists/l",
    ]);
    expect(new Set(changes.map(({ change }) => +change.commitTime)).size).toBe(1);
    expect(await fieldsAt(store, "/Lists/l")).toEqual({ top: null, items: [{ post: "q" }, { post: null, n: 1 }] });
  });

  test("follows a long cycle, and a target with many referrers", async () => {
    const store = await newStore();
    const links = [ref("next", "/N", "CASCADE"), ref("hub", "/N")];
    await fill(
      store,
      many(1500, (n) => [`/N/${n}`, { next: String((n + 1) % 1500), hub: "0" }]),
    );
    await fill(
      store,
      many(450, (n) => [`/Fans/${n}`, { of: ["7", "8"] }]),
    );
    await define(store, "/N", ...links);
    await define(store, "/Fans", ref("of", "/N", "SET_NULL", { list: true }));
    await store.deleteObject({ path: "/N/700" });
    expect(await everything(store)).toEqual(many(450, (n) => [`/Fans/${n}`, { of: [] }]));
  });

  test("reaches users only for a key that may delete them, and DeleteUser sets it off", async () => {
    const site = await newSite();
    const { objectStore: store, identity } = site;
    await define(store, "/Users", ref("team", "/Teams", "CASCADE"));
    await define(store, "/Posts", ref("author", "/Users", "CASCADE"));
    await fill(store, { "/Teams/t": {} });
    const logins = {};
    for (const id of ["ann", "bob"]) {
      const name = `${id}@example.com`;
      await identity.createUser({ id, fields: { email: name, team: "t" }, credential: password(PASSWORD) });
      await fill(store, { [`/Posts/${id}`]: { author: id } });
      logins[id] = () => identity.login({ name, password: PASSWORD });
    }
    await refused(identity.createUser({ fields: { email: "c@example.com", team: "none" } }), "FIELD_INVALID");
    await identity.deleteUser({ userId: "ann" });
    expect(await paths(store)).toEqual(["/Posts/bob", "/Teams/t", "/Users/bob"]);

    const plain = (await newKey(site, ["objects:write", "site:admin"])).objectStore;
    await refused(plain.deleteObject({ path: "/Teams/t" }), "SCOPE_MISSING", { scope: "identity:admin" });
    await refused(expiring(plain, "/Teams"), "SCOPE_MISSING", { scope: "identity:admin" });
    await expiring(store, "/Teams");
    await refused(plain.putObject({ path: "/Teams/t", fields: { until: PAST } }), "SCOPE_MISSING");
    await store.deleteObject({ path: "/Teams/t" });
    expect(await paths(store)).toEqual([]);
    await refused(logins.bob(), "LOGIN_FAILED");
  });
});

describe("expiry", () => {
  test("cannot be restricted, directly or through a cascade, unless the referrer expires too", async () => {
    const store = await newStore();
    await expiring(store, "/Carts");
    await refused(define(store, "/R", ref("a", "/Carts")), "FIELD_INVALID", { field: "fields[0].on_delete" });
    await refused(define(store, "/R", ref("a", "/Carts/c/Items")), "FIELD_INVALID");
    await define(store, "/Carts/*/Notes", ref("item", "/Carts/*/Items"));
    await define(store, "/R", ref("hold", "/Holds"));
    await refused(define(store, "/Holds", ref("cart", "/Carts", "CASCADE")), "DEFINITION_CONFLICT", { path: "/R" });
  });

  async function withExpiredCart(seconds) {
    const store = await newStore((await ownServer({ PLINTH_MAINTENANCE_SECONDS: seconds })).address);
    await expiring(store, "/Carts", ref("shop", "/Shops"));
    await define(store, "/Holds", ref("cart", "/Carts", "CASCADE"));
    await define(store, "/Visits", ref("cart", "/Carts", "SET_NULL"));
    const cart = { cart: "c" };
    await fill(store, { "/Shops/s": {}, "/Carts/c": { shop: "s" }, "/Holds/h": cart, "/Visits/v": cart });
    await store.putObject({ path: "/Carts/c", fields: { until: PAST } });
    return store;
  }

  test("sets off on_delete in housekeeping", async () => {
    const store = await withExpiredCart("1");
    await expect.poll(() => fieldsAt(store, "/Visits/v"), { timeout: 10_000 }).toEqual({ cart: null });
    await refused(store.getObject({ path: "/Holds/h" }), "NOT_FOUND");
  });

  test("frees a referrer's targets at once, and hands no referrer to a new object or to an export", async () => {
    const store = await withExpiredCart("3600");
    expect((await store.listReferrers({ path: "/Shops/s" })).referrers).toEqual([]);
    await store.deleteObject({ path: "/Shops/s" });
    await refused(store.putObject({ path: "/Holds/new", fields: { cart: "c" } }), "FIELD_INVALID");
    await store.commit({ writes: [put("/Holds/new", { cart: "c" }), put("/Carts/c")] });
    expect(await everything(store)).toEqual({
      "/Carts/c": {},
      "/Holds/new": { cart: "c" },
      "/Visits/v": { cart: null },
    });
    await store.putObject({ path: "/Carts/c", fields: { until: PAST } });
    expect(await paths(store)).toEqual(["/Visits/v"]);
  });
});

describe("a restricted caller", () => {
  test("with paths cannot refer beyond them or learn of a referrer there, but its deletion cascades", async () => {
    const site = await newSite();
    const store = site.objectStore;
    await define(store, "/Posts", ref("secret", "/Secrets"));
    await define(store, "/Notes", ref("of", "/Posts", "CASCADE"), ref("keeps", "/Posts"));
    await fill(store, { "/Secrets/s": {}, "/Posts/p": {}, "/Posts/q": {}, "/Notes/n": { of: "p", keeps: "q" } });
    const own = (await newKey(site, ["objects:read", "objects:write"], { paths: ["/Posts"] })).objectStore;
    await refused(own.putObject({ path: "/Posts/p", fields: { secret: "s" } }), "FIELD_INVALID");
    expect((await own.listReferrers({ path: "/Posts/q" })).referrers).toEqual([]);
    await refused(own.listReferrers({ path: "/Secrets/s" }), "SCOPE_MISSING");
    const error = await refused(own.deleteObject({ path: "/Posts/q" }), "IN_USE");
    expect(JSON.stringify([error.message, error.metadata])).not.toContain("Notes");
    await own.deleteObject({ path: "/Posts/p" });
    expect(await paths(store)).toEqual(["/Posts/q", "/Secrets/s"]);
  });

  test("who is a user refers only to what they may read, and lists only that", async () => {
    const site = await newSite();
    const { objectStore: store, identity } = site;
    const owner = ref("owner", "/Users", "CASCADE");
    const owned = { ownerField: "owner", rules: { read: where("public = true") } };
    await store.defineCollection({ collection: "/Posts", fields: [owner], ...owned });
    await store.defineCollection({ collection: "/Notes", fields: [owner, ref("of", "/Posts", "CASCADE")], ...owned });
    const as = async (id) => {
      const name = `${id}@example.com`;
      await identity.createUser({ id, fields: { email: name }, credential: password(PASSWORD) });
      const { token } = await identity.login({ name, password: PASSWORD });
      return { posts: site.collection("/Posts").as(token), notes: site.collection("/Notes").as(token) };
    };
    const [ann, bob] = [await as("ann"), await as("bob")];
    await ann.posts.put("open", { public: true });
    await ann.posts.put("draft", {});
    await refused(bob.notes.put("b", { of: "draft" }), "FIELD_INVALID", { field: "fields.of" });
    await refused(take(bob.posts.referrers("draft")), "NOT_FOUND");
    await bob.notes.put("b", { of: "open" });
    await ann.notes.put("a", { of: "open" });
    expect(await take(ann.posts.referrers("open"))).toEqual([
      { path: "/Notes/a", field: "of", onDelete: "ON_DELETE_CASCADE" },
    ]);
    await ann.posts.delete("open");
    expect(await paths(store)).toEqual(["/Posts/draft", "/Users/ann", "/Users/bob"]);
  });
});

describe("a stored image", () => {
  const image = (name, more = {}) => ({ name, type: "FIELD_TYPE_IMAGE", ...more });

  test("must exist, and is deleted while in use only by force", async () => {
    const site = await newSite();
    const { objectStore: store, imageCache } = site;
    await define(store, "/R", image("cover"), image("gallery", { list: true }));
    await define(store, "/Logos", image("file", { required: true }));
    const imageId = await storeImage(site, await noisePng(8));
    const foreign = await storeImage(await newSite(), await noisePng(8));
    await refused(store.putObject({ path: "/R/r", fields: { cover: foreign } }), "FIELD_INVALID", {
      field: "fields.cover",
    });
    await fill(store, { "/R/r": { cover: imageId, gallery: [imageId] }, "/Logos/l": { file: imageId } });
    const first = await store.listReferrers({ imageId, pageSize: 2 });
    const rest = await store.listReferrers({ imageId, pageToken: first.nextPageToken });
    expect([...first.referrers, ...rest.referrers].map(({ field }) => field).sort()).toEqual([
      "cover",
      "file",
      "gallery",
    ]);

    await refused(imageCache.deleteImage({ imageId }), "IN_USE");
    await refused(imageCache.deleteImage({ imageId, force: true }), "IN_USE", { referrer: "/Logos/l" });
    await store.deleteObject({ path: "/Logos/l" });
    const imagesOnly = (await newKey(site, ["images:write"])).imageCache;
    expect((await refused(imagesOnly.deleteImage({ imageId }), "IN_USE")).metadata.referrer).toBeUndefined();
    await refused(imagesOnly.deleteImage({ imageId, force: true }), "SCOPE_MISSING");
    await imageCache.deleteImage({ imageId, force: true });
    expect(await fieldsAt(store, "/R/r")).toEqual({ cover: null, gallery: [] });
    await refused(imageCache.getImage({ imageId }), "NOT_FOUND");
  });

  test("is either used or deleted in a race, and does not keep its site from being deleted", async () => {
    const site = await newSite();
    await define(site.objectStore, "/R", image("cover"));
    for (let round = 0; round < 12; round++) {
      const imageId = await storeImage(site, await noisePng(8));
      const reasons = await outcomes(2, (n) =>
        (n + round) % 2
          ? site.imageCache.deleteImage({ imageId })
          : site.objectStore.putObject({ path: `/R/${round}`, fields: { cover: imageId } }),
      );
      expect(reasons).toEqual([expect.stringMatching(/^(IN_USE|FIELD_INVALID)$/), "OK"]);
    }
    await fill(site.objectStore, { "/R/last": { cover: await storeImage(site, await noisePng(8)) } });
    await site.sites.deleteSite({ name: site.site });
  });
});

describe("an import", () => {
  const required = ref("next", "/N", "RESTRICT", { required: true });
  const node = (id, next) => ({ objects: [{ path: `/N/${id}`, fields: { next } }] });

  test("holds requests from the first that needs a later one, and stores them together", async () => {
    const store = await newStore();
    await define(store, "/N", required);
    const responses = await take(store.import(streamOf(node("a", "a"), node("b", "c"), node("c", "b"))));
    expect(responses.map(({ importedCount, heldCount }) => `${importedCount} ${heldCount}`)).toEqual([
      "1 0",
      "1 1",
      "1 2",
      "3 0",
    ]);
    await refused(store.deleteObject({ path: "/N/b" }), "IN_USE");
  });

  test("stores nothing that it holds if a target never comes", async () => {
    const store = await newStore();
    await define(store, "/N", required);
    const stream = streamOf(node("a", "a"), node("b", "c"), node("c", "none"));
    await refused(take(store.import(stream)), "FIELD_INVALID", { write: "1", field: "objects[1].fields.next" });
    expect(await paths(store)).toEqual(["/N/a"]);
  });

  test("accepts a target that has expired since the export", async () => {
    const store = await newStore();
    await expiring(store, "/Carts");
    await define(store, "/Visits", ref("cart", "/Carts", "SET_NULL"));
    const objects = [
      { path: "/Carts/c", fields: { until: PAST } },
      { path: "/Visits/v", fields: { cart: "c" } },
    ];
    const responses = await take(store.import(streamOf(...objects.map((object) => ({ objects: [object] })))));
    expect(responses.map(({ heldCount }) => heldCount)).toEqual([1, 2, 0]);
    expect(await everything(store)).toEqual({ "/Visits/v": { cart: null } });
  });
});

test("a repeated commit does not bring back the fields of a user that its cascade erased", async () => {
  const { objectStore: store, identity } = await newSite();
  await define(store, "/Users", ref("team", "/Teams", "CASCADE"));
  await fill(store, { "/Teams/t": {} });
  await identity.createUser({ id: "ann", fields: { email: "ann@example.com", team: "t" } });
  const request = { writes: [remove("/Teams/t"), put("/Users/ann", { city: "Rye" })], requestId: "once" };
  await store.commit(request);
  expect((await store.commit(request)).objects[1].fields).toEqual({});
});
