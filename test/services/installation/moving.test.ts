import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { noisePng, store } from "../../support/delivery.ts";
import { client, newSite, ownServer, postgresUrl, ROOT_KEY, refused, storedFiles } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { fill, take } from "../../support/store.ts";
import { expectSample, imageAt } from "./read-back.ts";
import { SITE, sha256 } from "./sample.mjs";
import { backUp, newTarget, restoreInto, sampleServer, serveWithMail, tablesOf } from "./support.ts";

/** What a running server changes by itself, and what a restore renews or leaves out. */
const CHANGING = ["secrets", "mail", "mirrors", "store_state", "cache_entries", "loose_files", "recurring_jobs"];
const steady = (tables) => Object.fromEntries(Object.entries(tables).filter(([name]) => !CHANGING.includes(name)));

// Beside PostgreSQL, the data goes from there to the embedded database, and back.
test("an installation moves with every row and file, and goes on working", async () => {
  const { server: source, given } = await sampleServer();
  await imageAt(source, given.picturePaths[0]);
  const other = await newSite(source.address);
  await fill(other.objectStore, Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`/Many/${n}`, { n }])));
  const large = await noisePng(1750);
  const imageId = await store(other, large);
  await source.root.sites.createSite({ name: "gone" });
  await source.root.sites.deleteSite({ name: "gone" });
  const file = await backUp(source);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  await source.stop();

  let target = await newTarget({ embedded: true });
  await restoreInto(target, file);
  const before = await tablesOf(source.settings);
  const after = await tablesOf(target);
  expect(steady(after)).toEqual(steady(before));
  expect([before.cache_entries.length, after.cache_entries.length]).toEqual([1, 0]);
  const [mirror, states] = [JSON.parse(after.mirrors[0]), after.store_state.map((line) => JSON.parse(line))];
  expect(states.map(({ epoch }) => epoch)).toContain(mirror.epoch);
  const secretFile = join(target.PLINTH_DATA_DIR, "secret");
  expect([readFileSync(secretFile, "utf8"), statSync(secretFile).mode & 0o777]).toEqual([`${SECRET}\n`, 0o600]);
  target.PLINTH_ROOT_KEY = ROOT_KEY;

  if (postgresUrl) {
    const between = await ownServer(target);
    const second = await backUp(between);
    await between.stop();
    target = { ...(await newTarget()), PLINTH_ROOT_KEY: ROOT_KEY };
    await restoreInto(target, second);
    expect(steady(await tablesOf(target))).toEqual(steady(before));
  }
  expect((await storedFiles(target)).length).toBe(before.blobs.length);

  const { server, smtp } = await serveWithMail(target);
  await expectSample(server, given, smtp);
  const { imageCache, objectStore } = client({ address: server.address, site: other.site });
  const chunks = (await take(imageCache.downloadImage({ imageId }))).map(({ chunk }) => chunk);
  expect(sha256(Buffer.concat(chunks))).toBe(sha256(large));
  expect((await objectStore.aggregate({ collection: "/Many" })).objectCount).toBe(1100);
  const watch = client({ address: server.address, site: SITE }).objectStore.watch;
  await refused(take(watch({ path: "/Items", resumeToken: given.resumeToken }), 1), "RESUME_TOKEN_EXPIRED");

  // A deleted site's id is not given again, or its image URLs would show another site's images.
  await server.root.sites.createSite({ name: "later" });
  await server.stop();
  const idsOf = ({ sites }) => sites.map((line) => JSON.parse(line).id);
  expect(Math.max(...idsOf(await tablesOf(target)))).toBe(Math.max(...idsOf(before)) + 2);
}, 240_000);
