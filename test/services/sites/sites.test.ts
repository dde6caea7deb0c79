import { expect, onTestFinished, test } from "vitest";
import { client, newKey, newSite, refused, uniqueName } from "../../support/plinth.ts";

const root = client();

test("a site keeps its configuration until it is replaced", async () => {
  const name = uniqueName();
  const config = { base_url: "https://shop.example", nested: { list: [1.5, null, "é😀", true], constructor: "" } };
  const { site } = await root.sites.createSite({ name, config });
  expect(site).toEqual({
    name,
    config,
    configEtag: expect.stringMatching(/./),
    createTime: expect.any(Date),
    storage: expect.objectContaining({ usedBytes: 0 }),
  });

  const own = client({ site: name });
  expect((await own.sites.getSite({})).site).toEqual(site);
  await own.sites.setSiteConfig({ config: { other: 1 }, replace: true });
  expect((await own.sites.getSite({})).site).toEqual({ ...site, config: { other: 1 }, configEtag: expect.any(String) });
  await refused(own.sites.setSiteConfig({ config: { a: "x".repeat(2 ** 20) } }), "LIMIT_EXCEEDED", {
    limit: "object_bytes",
  });
});

test("a configuration that leaves out stored values needs the etag or replace", async () => {
  const { sites } = await newSite();
  const config = { base_url: "https://shop.example", theme: { colour: "red", font: "serif" } };
  const { site } = await sites.setSiteConfig({ config });
  const partial = { theme: { colour: "blue" } };
  const { metadata } = await refused(sites.setSiteConfig({ config: partial }), "WOULD_LOSE_DATA");
  expect(metadata.dropped.split(", ").sort()).toEqual(["base_url", "theme.font"]);
  await refused(sites.setSiteConfig({}), "WOULD_LOSE_DATA");
  expect((await sites.getSite({})).site).toEqual(site);
  expect((await sites.setSiteConfig({ config: partial, etag: site.configEtag })).site.config).toEqual(partial);
  await sites.setSiteConfig({ config: { theme: { colour: "green" }, added: 1 } });
  await refused(sites.setSiteConfig({ etag: site.configEtag, replace: true }), "ETAG_MISMATCH");
});

test("of two who change the configuration that they read, one is refused, and the other may repeat", async () => {
  const { sites } = await newSite();
  const etag = (await sites.getSite({})).site.configEtag;
  const set = (who) => sites.setSiteConfig({ config: { who }, etag });
  await sites.setSiteQuota({ quotaBytes: 1e9 });
  const outcomes = await Promise.allSettled([set(0), set(1)]);
  const winner = outcomes.findIndex(({ status }) => status === "fulfilled");
  expect(outcomes[1 - winner].reason).toMatchObject({ reason: "ERROR_REASON_ETAG_MISMATCH" });
  const { site } = await sites.getSite({});
  expect(site.config).toEqual({ who: winner });
  expect((await set(winner)).site).toEqual(site);
  expect((await sites.setSiteConfig({ etag: site.configEtag })).site.config).toEqual({});
});

test.each(["", "Shop", "1shop", "my-shop", "shop\n", "s".repeat(64)])("the name %j is refused", async (name) => {
  await refused(root.sites.createSite({ name }), "FIELD_INVALID", { field: "name" });
});

test("of several calls that create one name, one wins", async () => {
  const name = uniqueName();
  const outcomes = await Promise.allSettled(Array.from({ length: 10 }, () => root.sites.createSite({ name })));
  const reasons = outcomes.flatMap((outcome) => outcome.reason?.reason ?? []);
  expect(reasons).toEqual(Array(9).fill("ERROR_REASON_ALREADY_EXISTS"));
});

test("the root key acts on the default site, or on the one that it names", async () => {
  expect((await root.sites.getSite({})).site.name).toBe("default");
  await refused(client({ site: "nowhere" }).sites.getSite({}), "NOT_FOUND", { kind: "site", name: "nowhere" });
  await refused(root.sites.deleteSite({ name: "default" }), "FIELD_INVALID", { field: "name" });
});

test("sites are listed by name, in pages", async () => {
  const made = [(await newSite()).site, (await newSite()).site, (await newSite()).site];
  const names = [];
  let pageToken = "";
  do {
    const page = await root.sites.listSites({ pageSize: 2, pageToken });
    expect(page.sites.length).toBeLessThanOrEqual(2);
    names.push(...page.sites.map(({ name }) => name));
    pageToken = page.nextPageToken;
  } while (pageToken);
  expect(names).toEqual([...new Set(names)].sort());
  expect(names).toEqual(expect.arrayContaining(["default", ...made]));
  await refused(root.sites.listSites({ pageToken: "nonsense" }), "FIELD_INVALID", { field: "page_token" });
  await refused(root.sites.listSites({ pageSize: 1001 }), "LIMIT_EXCEEDED", { limit: "page_size" });
});

test("a page of sites with large configurations ends early", async () => {
  // They sort last, and so cut short no other test's list.
  const made = [1, 2, 3, 4].map(() => `z${uniqueName()}`);
  for (const name of made) {
    await root.sites.createSite({ name, config: { text: "x".repeat(1_000_000) } });
    onTestFinished(() => root.sites.deleteSite({ name }));
  }
  const { sites, nextPageToken } = await root.sites.listSites({ pageSize: 1000 });
  expect(sites.filter(({ name }) => made.includes(name)).length).toBeLessThan(4);
  expect(nextPageToken).not.toBe("");
});

test("a deleted site takes its keys along, and a new one of its name inherits nothing", async () => {
  const site = await newSite();
  const key = await newKey(site, ["*"]);
  await key.sites.setSiteConfig({ config: { old: true } });
  await root.sites.deleteSite({ name: site.site });
  await refused(site.sites.getSite({}), "NOT_FOUND");
  await refused(root.sites.deleteSite({ name: site.site }), "NOT_FOUND", { kind: "site" });

  await root.sites.createSite({ name: site.site });
  await refused(key.sites.getCaller({}), "API_KEY_INVALID");
  expect((await site.sites.getSite({})).site.config).toEqual({});
  expect((await site.sites.listApiKeys({ includeEnded: true })).apiKeys).toEqual([]);
});

test("a selected site that does not exist blocks no call that is about all sites", async () => {
  const name = uniqueName();
  const { sites, installation } = client({ site: name });
  expect((await sites.listSites({ pageSize: 1 })).sites).toHaveLength(1);
  expect((await installation.listSecrets({})).secrets).toHaveLength(1);
  await refused(sites.setSiteQuota({ quotaBytes: 1 }), "NOT_FOUND", { kind: "site" });
  await sites.createSite({ name });
  expect((await sites.getSite({})).site.name).toBe(name);
});
