import { expect, test } from "vitest";
import { noto } from "../../support/fonts.ts";
import { ANN, withAnn } from "../../support/identity.ts";
import { blank, file, quadrants, transform } from "../../support/images.ts";
import {
  client,
  newKey,
  newSite,
  ownServer,
  postgresUrl,
  refused,
  sharedSettings,
  uniqueName,
} from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { outcomes, put, remove } from "../../support/store.ts";

const QUOTA = { limit: "site_quota_bytes" };
const storageOf = async (site) => (await site.sites.getSite({})).site.storage;
const text = (length) => ({ t: "x".repeat(length) });
/** This size covers an object's row, its path of four characters, and `{"t":""}`. */
const AROUND = 100 + 4 + 8;
const smallPng = async (site) => (await transform(site, blank({ width: 9, height: 9 }))).data;

async function storeEachKind(site) {
  const [font, png] = [noto("Sans"), await smallPng(site)];
  await site.objectStore.putObject({ path: "/A/a", fields: text(10) });
  for (const text of ["€", "€€"]) await site.content.saveDraft({ name: "é", text });
  await site.content.publish({ items: [{ name: "é" }] });
  await site.pages.putTemplate({ path: "/top", text: "hello" });
  await site.textLayout.registerFont({ data: font, family: "Own" });
  return { font, png, ...(await site.imageCache.storeImage({ source: file(png) })) };
}

test("each kind is counted, is refused once the site is full, and can still be removed", async () => {
  const site = await newSite();
  const { font, png, imageId } = await storeEachKind(site);
  const kinds = {
    objectBytes: AROUND + 10,
    contentBytes: 102 + 103 + 106,
    templateBytes: 109,
    fontBytes: 100 + font.length,
    imageBytes: 100 + png.length,
  };
  const usedBytes = Object.values(kinds).reduce((sum, bytes) => sum + bytes);
  const admin = await newKey(site, ["site:admin"]);
  expect(await storageOf(admin)).toEqual({ ...kinds, usedBytes, quotaBytes: 0, quotaIsDefault: true });

  await refused(admin.sites.setSiteQuota({ quotaBytes: 1 }), "SCOPE_MISSING", { scope: "root" });
  await site.sites.setSiteQuota({ quotaBytes: 1 });
  const over = (bytes) => ({ ...QUOTA, maximum: "1", actual: String(usedBytes + bytes) });
  await refused(site.objectStore.putObject({ path: "/A/a", fields: text(11) }), "LIMIT_EXCEEDED", over(1));
  await refused(site.content.saveDraft({ name: "é", text: "new" }), "LIMIT_EXCEEDED", over(103));
  await refused(site.pages.putTemplate({ path: "/top", text: "hello!!" }), "LIMIT_EXCEEDED", over(2));
  await refused(site.textLayout.registerFont({ data: font, family: "Two" }), "LIMIT_EXCEEDED", over(kinds.fontBytes));
  await refused(site.imageCache.storeImage({ source: file(png) }), "LIMIT_EXCEEDED", over(kinds.imageBytes));
  expect(await storageOf(site)).toMatchObject({ ...kinds, quotaBytes: 1, quotaIsDefault: false });

  await site.objectStore.putObject({ path: "/A/a", fields: text(9) });
  await site.pages.putTemplate({ path: "/top", text: "hell" });
  await site.textLayout.registerFont({ data: font, family: "Own" });
  await site.content.unpublish({ items: [{ name: "é" }] });
  await site.content.purgeItem({ item: { name: "é" } });
  await site.objectStore.deleteObject({ path: "/A/a" });
  await site.pages.deleteTemplate({ path: "/top" });
  await site.textLayout.deleteFont({ family: "Own" });
  await site.imageCache.deleteImage({ imageId });
  expect((await storageOf(site)).usedBytes).toBe(0);
});

test("a commit is judged by its net growth, and a refused one leaves nothing", async () => {
  const site = await newSite();
  const store = site.objectStore;
  await site.sites.setSiteQuota({ quotaBytes: AROUND + 500 });
  await store.putObject({ path: "/A/a", fields: text(500) });
  await store.commit({ writes: [put("/A/b", text(500)), remove("/A/a")] });
  await refused(store.commit({ writes: [remove("/A/b"), put("/A/c", text(501))] }), "LIMIT_EXCEEDED", QUOTA);
  expect((await store.search({ collection: "/A" })).objects.map(({ id }) => id)).toEqual(["b"]);
});

test("a full site still publishes, and logs its users in and out", async () => {
  const { site, bff, logIn } = await withAnn();
  await site.content.saveDraft({ name: "home", text: "Welcome" });
  await site.sites.setSiteQuota({ quotaBytes: 1 });
  expect((await site.content.publish({ all: true, comment: "at last" })).release.items).toHaveLength(1);
  await refused(bff.login({ ...ANN, password: "wrong" }), "LOGIN_FAILED");
  await bff.logout({ token: await logIn() });
});

test("writers of different kinds, on two replicas, fill the quota exactly", async () => {
  const site = await newSite();
  const second = postgresUrl && (await ownServer(sharedSettings));
  const replicas = [site, second ? client({ address: second.address, site: site.site }) : site];
  await site.sites.setSiteQuota({ quotaBytes: 10_999 });
  const results = await outcomes(40, (n) => {
    const [{ objectStore, pages }, name] = [replicas[n % 2], String(10 + n)];
    return n % 4 < 2
      ? objectStore.putObject({ path: `/A/${name}`, fields: text(1000 - AROUND - 1) })
      : pages.putTemplate({ path: `/${name}`, text: "x".repeat(897) });
  });
  expect(results).toEqual([...Array(30).fill("LIMIT_EXCEEDED"), ...Array(10).fill("OK")]);
  expect((await storageOf(site)).usedBytes).toBe(10_000);
});

test("a site follows the server's default until it is given a quota, or none", async () => {
  const { address, root } = await ownServer({ PLINTH_SITE_QUOTA_BYTES: "200" });
  const name = uniqueName();
  expect((await root.sites.createSite({ name, quotaBytes: 0 })).site.storage.quotaIsDefault).toBe(false);
  const site = client({ address, site: name });
  const write = (path) => site.objectStore.putObject({ path, fields: text(100) });
  await write("/A/a");
  expect((await site.sites.setSiteQuota({})).site.storage).toMatchObject({ quotaBytes: 200, quotaIsDefault: true });
  await refused(write("/A/b"), "LIMIT_EXCEEDED", { ...QUOTA, maximum: "200" });
  await root.sites.deleteSite({ name });
});

test.runIf(postgresUrl)("a recount finds what the triggers counted, and what was changed with them off", async () => {
  const { root, settings } = await ownServer();
  await storeEachKind(root);
  // A photograph of this width has a downscaled copy.
  await root.imageCache.storeImage({ source: file(await quadrants(2000, 20).jpeg().toBuffer()) });
  const counted = (await root.sites.setSiteQuota({ quotaBytes: 1 })).site.storage;
  const run = (statements) => query(settings.PLINTH_DATABASE_URL, statements);
  await run("begin; set local session_replication_role = replica; update templates set size = size + 7; commit");
  expect(await storageOf(root)).toEqual(counted);
  await run("select recount_storage()");
  expect(await storageOf(root)).toEqual({
    ...counted,
    templateBytes: counted.templateBytes + 7,
    usedBytes: counted.usedBytes + 7,
  });
});
