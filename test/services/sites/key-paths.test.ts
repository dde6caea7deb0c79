import { expect, test } from "vitest";
import { ANN, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { PHOTOS } from "../../support/mirrors.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";

test("a key shows its paths, each once", async () => {
  const site = await newSite();
  const key = await newKey(site, ["objects:read"], { paths: ["/Recipes", "/Shops/*/Orders", "/Recipes"] });
  const shown = [
    (await key.sites.getCaller({})).apiKey,
    (await site.sites.getApiKey({ id: key.id })).apiKey,
    ...(await site.sites.listApiKeys({})).apiKeys,
  ];
  expect(shown.map(({ paths }) => paths)).toEqual(Array(3).fill(["/Recipes", "/Shops/*/Orders"]));
  expect((await site.sites.createApiKey({ scopes: ["*"], paths: ["/A", "/"] })).apiKey.paths).toEqual([]);
});

test("a malformed path is refused by its place in the list", async () => {
  const { sites } = await newSite();
  for (const path of ["", "Recipes", "/Recipes/", "/*", "/A//B", "/A/../B"])
    await refused(sites.createApiKey({ scopes: ["*"], paths: ["/A", path] }), "FIELD_INVALID", { field: "paths[1]" });
  const paths = Array.from({ length: 101 }, (_, at) => `/C${at}`);
  await refused(sites.createApiKey({ scopes: ["*"], paths }), "LIMIT_EXCEEDED", { limit: "key_paths" });
});

test("the keys that a key makes are no wider", async () => {
  const own = ["/Recipes", "/Shops/*/Orders", "/Teams/t1"];
  const { sites } = await newKey(await newSite(), ["*"], { paths: own });
  const make = async (paths) => (await sites.createApiKey({ scopes: ["objects:read"], paths })).apiKey.paths;
  expect(await make([])).toEqual(own);
  for (const path of [...own, "/Recipes/*", "/Recipes/r1/Steps", "/Shops/s1/Orders/o1", "/Teams/t1/Members"])
    expect(await make([path])).toEqual([path]);
  for (const path of ["/", "/Recipes2", "/Recipe", "/Shops", "/Shops/s1", "/Teams", "/Teams/*", "/Teams/t10"])
    await refused(make(["/Recipes", path]), "SCOPE_MISSING", { path });
});

test("a key with paths has no scope that reaches every user", async () => {
  const site = await newSite();
  const key = await newKey(site, ["*"], { paths: ["/Recipes"] });
  const child = await newKey(key, ["*"]);
  for (const scope of ["identity:admin", "identity:recover"]) {
    await refused(site.sites.createApiKey({ scopes: [scope], paths: ["/Users"] }), "FIELD_INVALID", { field: "paths" });
    await refused(key.sites.createApiKey({ scopes: [scope] }), "SCOPE_MISSING", { scope });
    expect((await child.sites.getCaller({})).scopes).not.toContain(scope);
  }
});

test("a key with paths changes nothing that a wider key would run", async () => {
  const site = await newSite();
  await site.pages.putTemplate({ path: "/kept", text: "kept" });
  const { pages, sites } = await newKey(site, ["*"], { paths: ["/Recipes"] });
  for (const call of [
    () => pages.putTemplate({ path: "/new", text: "new" }),
    () => pages.deleteTemplate({ path: "/kept" }),
    () => pages.replaceTemplates({ folder: "/", replace: true }),
    () => sites.setSiteConfig({ config: { a: 1 } }),
  ])
    await refused(call(), "SCOPE_MISSING", { path: "/" });
});

test("a key with paths has the mirrors within them", async () => {
  const site = await newSite();
  await site.imageCache.putMirror({ mirror: { ...PHOTOS, name: "a", collection: "/Other" } });
  const { imageCache } = await newKey(site, ["*"], { paths: ["/P"] });
  await imageCache.putMirror({ mirror: PHOTOS });
  const { mirrors, nextPageToken } = await imageCache.listMirrors({ pageSize: 1 });
  expect([mirrors.map(({ name }) => name), nextPageToken]).toEqual([["photos"], ""]);
  await imageCache.deleteMirror({ name: "photos" });
});

test("visitors sign up, log in and edit their profile through a key whose paths leave out the users", async () => {
  const { site } = await withAnn({ selfServiceFields: ["city"] });
  const { identity } = await newKey(site, ["identity:login", "objects:write"], { paths: ["/Recipes"] });
  await identity.createUser({ fields: { email: "bob@example.com" }, credential: password(PASSWORD) });
  const { token } = await identity.login(ANN);
  expect((await identity.updateProfile({ token, fields: { city: "Leeds" } })).user.fields.city).toBe("Leeds");
});
