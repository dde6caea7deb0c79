import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../../support/cli.ts";
import { noisePng, store } from "../../support/delivery.ts";
import { newMirror } from "../../support/mirrors.ts";
import { client, newKey, newSite, ownServer, ROOT_KEY, storedFiles } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { expectSample } from "./read-back.ts";
import { SITE } from "./sample.mjs";
import { backUp, newTarget, restoreInto, sampleServer, serveWithMail, tablesOf, treeOf } from "./support.ts";

test("one site is backed up without the secrets, and becomes an installation of its own", async () => {
  const { server: source, given, surroundings } = await sampleServer();
  const neighbour = await newMirror(source.address, { neighbour: `${surroundings.url}/pink.png` });
  await neighbour.run();
  await store(neighbour.site, await noisePng(8));
  await source.root.objectStore.putObject({ path: "/P/neighbour" });
  const file = await backUp(source, "--site", SITE);
  for (const one of [file, await backUp(source, "--no-secrets")])
    for (const secret of [SECRET, ROOT_KEY]) expect(readFileSync(one).includes(secret)).toBe(false);
  const all = await runCli(["backup", `${file}.all`, "--json", "--address", source.address], {
    env: { PLINTH_SITE: SITE },
  });
  expect(all.json[0].site).toBeUndefined();
  await source.stop();

  const target = { ...(await newTarget()), PLINTH_ROOT_KEY: ROOT_KEY };
  const untouched = treeOf(target.PLINTH_DATA_DIR);
  for (const PLINTH_SECRET of ["", "another-secret-0123456789"]) {
    const { code, stderr } = await runCli(["restore", file], { env: { ...target, PLINTH_SECRET } });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/needs the secret \w{6}.*Set PLINTH_SECRET/)]);
    expect(treeOf(target.PLINTH_DATA_DIR)).toEqual(untouched);
  }
  target.PLINTH_SECRET = SECRET;
  await restoreInto(target, file);
  expect(existsSync(join(target.PLINTH_DATA_DIR, "secret"))).toBe(false);
  const tables = await tablesOf(target);
  expect(JSON.stringify(tables)).not.toMatch(new RegExp(`neighbour|${neighbour.site.site}`));
  expect([tables.mirror_runs.length, tables.mirror_sources.length]).toEqual([1, 1]);
  // The font, the stored image, the mirror's, and the spool's two.
  expect((await storedFiles(target)).length).toBe(5);

  const { server, smtp } = await serveWithMail(target);
  expect((await server.root.sites.listSites({})).sites.map(({ name }) => name)).toEqual(["default", SITE]);
  await expectSample(server, given, smtp);
}, 180_000);

test("a restored site keeps its references, images in fields, rules and a key's paths", async () => {
  const source = await ownServer();
  const site = await newSite(source.address);
  const photo = await store(site, await noisePng(8));
  await site.collection("/Posts").define({
    fields: [
      { name: "author", references: "/Authors", onDelete: "ON_DELETE_CASCADE" },
      { name: "photo", type: "FIELD_TYPE_IMAGE" },
    ],
    rules: { read: { expression: { text: "author.listed = true" } } },
  });
  for (const [id, listed] of Object.entries({ ann: true, bob: false })) {
    await site.collection("/Authors").put(id, { listed });
    await site.collection("/Posts").put(id, { author: id, photo });
  }
  const { key } = await newKey(site, ["objects:read"], { paths: ["/Posts"] });
  const file = await backUp(source, "--site", site.site);
  await source.stop();
  const target = { ...(await newTarget()), PLINTH_ROOT_KEY: ROOT_KEY, PLINTH_SECRET: SECRET };
  await restoreInto(target, file);

  const { address } = await ownServer(target);
  const [restored, limited] = [client({ address, site: site.site }), client({ address, key })];
  const posts = restored.collection("/Posts");
  expect((await posts.as(await restored.visit("")).page()).docs.map(({ id }) => id)).toEqual(["ann"]);
  expect(await limited.collection("/Posts").count()).toBe(2);
  await expect(limited.collection("/Authors").get("ann")).rejects.toMatchObject({
    reason: "ERROR_REASON_SCOPE_MISSING",
  });
  await expect(posts.put("new", { author: "nobody" })).rejects.toThrow('an object of "/Authors"');
  await expect(restored.imageCache.deleteImage({ imageId: photo })).rejects.toThrow("/Posts/");
  await posts.put("new", { photo });
  await restored.collection("/Authors").delete("bob");
  const { referrers } = await restored.objectStore.listReferrers({ imageId: photo });
  expect(referrers.map(({ path }) => path)).toEqual(["/Posts/ann", "/Posts/new"]);
}, 180_000);
