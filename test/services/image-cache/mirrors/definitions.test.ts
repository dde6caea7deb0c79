import { expect, test } from "vitest";
import { step } from "../../../support/images.ts";
import { mirrorOf, newMirror, PHOTOS } from "../../../support/mirrors.ts";
import { newKey, newSite, refused, sharedAddress } from "../../../support/plinth.ts";
import { put, take } from "../../../support/store.ts";

const { name } = PHOTOS;
const shared = await newMirror(sharedAddress, {});
const to = (urlField, more = {}) => ({ image: { urlField, ...more } });

test.each([
  ["name", { name: "Big" }],
  ["collection", { collection: "/P/a" }],
  ["collection", { collection: "/Q" }],
  ["source_field", { sourceField: "" }],
  ["source_field", { sourceField: "#update_time" }],
  ["image", { image: undefined }],
  ["image.url_field", to("a.b")],
  ["image.url_field", to("#id")],
  ["image.url_field", to("src")],
  ["image.url_field", { thumbnails: [{ urlField: "url" }] }],
  ["image.url_field", { name: "second" }],
  ["image.url_field", { name: "second", sourceField: "x", ...to("src") }],
  ["source_field", { name: "second", sourceField: "url", ...to("x") }],
  ["image.url_field", { name: "users", collection: "/Users", ...to("email") }],
  ["image.steps[0].resize.geometry", to("url", { steps: [step({ resize: { geometry: "big" } })] })],
  ["image.output.quality", to("url", { output: { quality: 101 } })],
  ["base_url", { baseUrl: "images/" }],
  ["run_every", { runEvery: { seconds: 0 } }],
  ["max_origin_connections", { maxOriginConnections: 17 }],
  ["fetch.user_agent", { fetch: { userAgent: "a\nb" } }],
  ["credential_origins", { fetch: { password: "p" } }],
])("a bad %s is refused (%#)", async (field, more) => {
  await refused(shared.define(more), "FIELD_INVALID", { field: `mirror.${field}` });
});

test("steps that fit only some images are accepted", async () => {
  const steps = [step({ crop: { left: 5000, top: 5000, width: 10, height: 10 } })];
  expect((await shared.define(to("url", { steps }))).mirror.image.steps).toHaveLength(1);
});

test("calls that touch objects need the store's scopes too", async () => {
  const { imageCache } = await newKey(shared.site, ["images:write"]);
  await refused(imageCache.putMirror({ mirror: PHOTOS }), "SCOPE_MISSING", { scope: "objects:write" });
  await refused(imageCache.deleteMirror({ name, deleteImages: true }), "SCOPE_MISSING", { scope: "objects:write" });
  await refused(imageCache.listMirrorItems({ name }), "SCOPE_MISSING", { scope: "objects:read" });
  await refused(shared.run({ path: "/Q/a" }), "FIELD_INVALID", { field: "path" });
});

test("an equal definition starts no run, and lists page", async () => {
  const mirror = await newMirror(sharedAddress, {}, { followChanges: true });
  await expect.poll(async () => (await mirror.status()).run.endTime).toBeDefined();
  const { run } = await mirror.status();
  expect((await mirror.define({ followChanges: true })).status.run).toEqual(run);
  await mirror.define({ name: "second", collection: "/Q" });
  const page = await mirror.imageCache.listMirrors({ pageSize: 1 });
  const rest = await mirror.imageCache.listMirrors({ pageToken: page.nextPageToken });
  expect([...page.mirrors, ...rest.mirrors].map((one) => one.name)).toEqual(["photos", "second"]);
});

test("a run takes all the objects of a pattern, and forgets the deleted", async () => {
  const mirror = await newMirror(sharedAddress, {}, { collection: "/S/*/P" });
  const writes = Array.from({ length: 520 }, (_, id) => put(`/S/${id % 2}/P/${id}`));
  await mirror.store.commit({ writes: [put("/S/0"), put("/S/1"), put("/S/1/Q/a"), ...writes] });
  expect(await mirror.run()).toMatchObject({ totalCount: 520, unchangedCount: 520 });
  await mirror.store.deleteObject({ path: "/S/1", recursive: true });
  await mirror.run();
  const { items, nextPageToken: pageToken } = await mirror.imageCache.listMirrorItems({ name, pageSize: 200 });
  expect([items.length, (await mirror.items({ pageToken })).length]).toEqual([200, 60]);
});

test("sites keep their mirrors apart", async () => {
  const own = await newMirror(sharedAddress, { a: 1, b: 2 });
  await own.run();
  const { nextPageToken: pageToken } = await own.imageCache.listMirrorItems({ name, pageSize: 1 });
  const other = mirrorOf(await newSite());
  const { getMirror, deleteMirror, listMirrorItems, listMirrors, runMirror } = other.imageCache;
  for (const call of [getMirror, deleteMirror, listMirrorItems]) await refused(call({ name }), "NOT_FOUND");
  await refused(take(runMirror({ name })), "NOT_FOUND");
  expect((await listMirrors({})).mirrors).toEqual([]);
  await other.define();
  expect(await other.run()).toMatchObject({ totalCount: 0 });
  await refused(other.items({ pageToken }), "FIELD_INVALID");
  await deleteMirror({ name, deleteImages: true });
  expect(await own.items()).toHaveLength(2);
  await own.site.sites.deleteSite({ name: own.site.site });
});
