import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { openCall } from "../../support/wire.ts";

const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000);

test("GetCaller tells the site, the key, its implied scopes, the version and the limits", async () => {
  const site = await newSite();
  const key = await newKey(site, ["content:write", "images:use"], { label: "storefront" });
  expect(await key.sites.getCaller({})).toMatchObject({
    site: site.site,
    apiKey: { id: key.id, label: "storefront", scopes: ["content:write", "images:use"], expireTime: undefined },
    scopes: ["content:read", "content:preview", "content:write", "images:use"],
    serverVersion: JSON.parse(readFileSync("package.json", "utf8")).version,
    limits: { steps: 1000, source_pixels: 200_000_000 },
  });
  expect(await site.sites.getCaller({})).toMatchObject({ apiKey: undefined, scopes: expect.arrayContaining(["root"]) });
});

test("a key grants no scope that it lacks", async () => {
  const admin = await newKey(await newSite(), ["site:admin", "images:fetch"]);
  expect((await admin.sites.createApiKey({ scopes: ["images:use"] })).secret).toMatch(/^plinth_/);
  for (const scope of ["images:write", "objects:read", "*"]) {
    await refused(admin.sites.createApiKey({ scopes: ["images:use", scope] }), "SCOPE_MISSING", { scope });
  }
});

test("scopes that cannot be granted, and a long label, are refused", async () => {
  const site = await newSite();
  for (const scope of ["root", "any", "images", "images:*", ""]) {
    await refused(site.sites.createApiKey({ scopes: [scope] }), "FIELD_INVALID", { field: "scopes[0]" });
  }
  await refused(site.sites.createApiKey({}), "FIELD_INVALID", { field: "scopes" });
  await refused(site.sites.createApiKey({ scopes: ["*"], label: "x".repeat(201) }), "FIELD_INVALID", {
    field: "label",
  });
});

test("a key cannot make one that outlives it", async () => {
  const expireTime = inSeconds(3600);
  const admin = await newKey(await newSite(), ["*"], { expireTime });
  const make = async (time) => (await admin.sites.createApiKey({ scopes: ["*"], expireTime: time })).apiKey.expireTime;
  expect(await make(undefined)).toEqual(expireTime);
  const sooner = inSeconds(60);
  expect(await make(sooner)).toEqual(sooner);
  await refused(make(new Date(expireTime.getTime() + 1)), "FIELD_INVALID", { field: "expire_time" });
  const past = await refused(make(new Date(-1500)), "FIELD_INVALID", { field: "expire_time" });
  expect(past.message).toContain("1969-12-31T23:59:58.500Z");
});

test("an expired key is refused, and its open call ends", async () => {
  const site = await newSite();
  const key = await newKey(site, ["images:use"], { expireTime: inSeconds(2) });
  await refused(openCall(key, "/plinth.v1.ImageOps/Transform").outcome, "API_KEY_INVALID");
  expect((await refused(key.sites.getCaller({}), "API_KEY_INVALID")).message).toContain("expired");
  expect((await site.sites.listApiKeys({})).apiKeys).toEqual([]);
});

test("a site's key may name its own site, and no other", async () => {
  const owner = await newSite();
  const key = await newKey(owner, ["*"]);
  const on = (name) => key.sites.getCaller({}, { metadata: { "plinth-site": name } });
  expect((await on(owner.site)).site).toBe(owner.site);
  await refused(on("default"), "SCOPE_MISSING", { scope: "root" });
});

test("revoking a key ends its open call and no other's, and can be repeated", async () => {
  const site = await newSite();
  const [key, other] = [await newKey(site, ["*"]), await newKey(site, ["*"])];
  const [open, otherOpen] = [key, other].map((caller) => openCall(caller, "/plinth.v1.Sites/GetSite"));
  await Promise.all([open.flushed(), otherOpen.flushed()]);

  await key.sites.revokeApiKey({ id: key.id });
  expect((await refused(open.outcome, "API_KEY_INVALID")).message).toContain("revoked");
  otherOpen.stream.end(Buffer.alloc(5));
  expect((await otherOpen.outcome).body.toString()).toContain(site.site);
  await site.sites.revokeApiKey({ id: key.id });
  await refused(site.sites.revokeApiKey({ id: "unknown" }), "NOT_FOUND", { kind: "API key" });
});

test("keys are listed oldest first, in pages, and ended ones only on request", async () => {
  const site = await newSite();
  const keys = [];
  for (const label of ["a", "b", "c", "d"]) keys.push(await newKey(site, ["text:use"], { label }));
  await site.sites.revokeApiKey({ id: keys[1].id });

  const first = await site.sites.listApiKeys({ pageSize: 2 });
  const second = await site.sites.listApiKeys({ pageSize: 2, pageToken: first.nextPageToken });
  expect([...first.apiKeys, ...second.apiKeys].map(({ label }) => label)).toEqual(["a", "c", "d"]);
  expect(second.nextPageToken).toBe("");
  const { apiKeys } = await site.sites.listApiKeys({ includeEnded: true });
  expect(apiKeys.map(({ revokeTime }) => revokeTime instanceof Date)).toEqual([false, true, false, false]);
  expect((await site.sites.getApiKey({ id: keys[1].id })).apiKey).toEqual(apiKeys[1]);
  expect(JSON.stringify(apiKeys)).not.toContain(keys[0].key);
});

test("revoking a key that made others needs a choice, which reaches all that descend from it", async () => {
  const site = await newSite();
  const first = await newKey(site, ["*"]);
  const [maker, sibling] = [await newKey(first, ["*"]), await newKey(first, ["*"])];
  const child = await newKey(maker, ["*"]);
  const grandchild = await newKey(child, ["text:use"]);
  const valid = async () => (await site.sites.listApiKeys({})).apiKeys.map(({ id }) => id);
  expect((await site.sites.getApiKey({ id: child.id })).apiKey.makerId).toBe(maker.id);

  const { message } = await refused(site.sites.revokeApiKey({ id: maker.id }), "FIELD_INVALID", { field: "made_keys" });
  expect(message).toContain(`${child.id}, ${grandchild.id}`);
  expect(await valid()).toHaveLength(5);
  await site.sites.revokeApiKey({ id: child.id, madeKeys: "MADE_KEYS_KEEP" });
  expect(await valid()).toEqual([first.id, maker.id, sibling.id, grandchild.id]);
  await grandchild.sites.getCaller({});
  const { madeKeyIds } = await site.sites.revokeApiKey({ id: maker.id, madeKeys: "MADE_KEYS_REVOKE" });
  expect([madeKeyIds, await valid()]).toEqual([[grandchild.id], [first.id, sibling.id]]);
  await refused(grandchild.sites.getCaller({}), "API_KEY_INVALID");
  await site.sites.revokeApiKey({ id: maker.id });
});

test("no key that is made while its maker is revoked stays valid", async () => {
  const site = await newSite();
  const maker = await newKey(site, ["*"]);
  const make = () => Array.from({ length: 10 }, () => maker.sites.createApiKey({ scopes: ["*"] }));
  await Promise.allSettled([
    ...make(),
    site.sites.revokeApiKey({ id: maker.id, madeKeys: "MADE_KEYS_REVOKE" }),
    ...make(),
  ]);
  expect((await site.sites.listApiKeys({})).apiKeys).toEqual([]);
});
