import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { runCli } from "../../support/cli.ts";
import { deliver, stored, visit } from "../../support/delivery.ts";
import { mirrorOf, png } from "../../support/mirrors.ts";
import { startOrigin } from "../../support/origin.ts";
import { client, ownServer, postgresUrl, refused } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { expectSample, imageAt } from "./read-back.ts";
import { SITE } from "./sample.mjs";
import { sampleServer, serveWithMail, tablesOf } from "./support.ts";

const NEW = "the-next-secret-0123456789";
const [oldId, newId] = [SECRET, NEW].map((secret) => new Keyring(secret).sealing.fingerprint.slice(0, 6));
const useOf = async ({ root }, wanted) =>
  (await root.installation.listSecrets({})).secrets.find(({ id }) => id === wanted);
/** Whatever the old secret sealed starts so. */
const OLD_START = new Keyring(SECRET).seal("any", 0, null).slice(0, 5);

test("the secret is rotated, and nothing stored needs the old one afterwards", async () => {
  const { server: first, given, surroundings } = await sampleServer();
  const { storedValueCounts } = await useOf(first, oldId);
  expect(Object.values(storedValueCounts).sort()).toEqual([1, 1, 1, 1, 1, 1, 1, 2]);
  const without = { ...first.settings, PLINTH_SECRET: NEW };
  const rotated = { ...without, PLINTH_OTHER_SECRETS: SECRET };
  if (postgresUrl) await expect(ownServer(rotated)).rejects.toThrow(/running server lacks the secret.*every server/);
  await first.stop();

  // While a replica seals with the old secret, each opens what the other seals, and nothing is resealed.
  const often = { PLINTH_MAINTENANCE_SECONDS: "1" };
  const laggard = postgresUrl && (await ownServer({ ...first.settings, ...often, PLINTH_OTHER_SECRETS: NEW }));
  if (laggard) {
    const second = await ownServer({ ...rotated, ...often });
    await expect(ownServer(without)).rejects.toThrow(`A running server seals with the secret ${oldId}`);
    const site = client({ address: second.address, site: SITE });
    const url = await deliver(site, stored(given.imageId));
    expect(url).not.toContain(`/${OLD_START}`);
    expect((await imageAt(laggard, url)).width).toBe(40);
    const runs = () => [laggard, second].flatMap((one) => one.log()).filter(({ job }) => job === "resealing").length;
    await expect.poll(runs).toBeGreaterThan(runs() + 1);
    expect(await useOf(second, oldId)).toMatchObject({
      sealingServerCount: 1,
      openingServerCount: 2,
      storedValueCounts,
    });

    // The pool knows its images by URLs that the old secret sealed.
    const before = surroundings.requests.length;
    expect((await site.imageCache.runSpool({ name: "finds" })).added).toEqual([]);
    expect(surroundings.requests.slice(before).filter((path) => path.endsWith(".png"))).toEqual([]);
    await second.stop();
    await laggard.stop();
    await expect(ownServer(without)).rejects.toThrow(
      new RegExp(`still sealed with the secret ${oldId}.*second factors: 1`),
    );
  }

  // The file of the data folder does as well as the variables.
  writeFileSync(join(first.settings.PLINTH_DATA_DIR, "secret"), `${NEW}\r\n${SECRET}\r\n`);
  const third = await ownServer({ ...first.settings, ...often, PLINTH_SECRET: "" });
  await expect.poll(() => useOf(third, oldId)).toMatchObject({ removable: true });
  expect(await useOf(third, newId)).toMatchObject({ removable: false, sealingServerCount: 1, storedValueCounts });
  const asked = new Date();
  expect((await imageAt(third, given.picturePaths[0])).width).toBe(20);
  expect((await useOf(third, oldId)).lastOpenTime.getTime()).toBeGreaterThanOrEqual(asked.getTime());
  const { stdout } = await runCli(["secrets", "--address", third.address]);
  expect(stdout).toMatch(new RegExp(`${newId} +1 seal, 1 open +9 .* no\n`));
  expect(stdout).toMatch(new RegExp(`${oldId} +0 seal, 1 open +0 .* yes\n`));
  const firstPage = await third.root.installation.listSecrets({ pageSize: 1 });
  const lastPage = await third.root.installation.listSecrets({ pageSize: 1, pageToken: firstPage.nextPageToken });
  const ids = [firstPage, lastPage].map(({ secrets }) => secrets.map(({ id }) => id));
  expect([...ids, lastPage.nextPageToken]).toEqual([...[[oldId], [newId]].sort(), ""]);
  await third.stop();

  // A sealed column that no service has declared would show here. The log of changes is history.
  const { changes, ...tables } = await tablesOf(without);
  const withOld = (all) => Object.keys(all).filter((name) => all[name].join().includes(OLD_START));
  expect(withOld({ changes, ...tables })).toEqual(["changes"]);

  const { server, smtp } = await serveWithMail(without);
  await expectSample(server, given, smtp, { withoutTokens: true });
  expect((await visit(server.httpUrl + given.picturePaths[0])).status).toBe(404);
  const { objectStore } = client({ address: server.address, site: SITE });
  await refused(objectStore.search({ collection: "/Items", pageToken: given.pageToken }), "FIELD_INVALID");
  expect(await useOf(server, oldId)).toBeUndefined();
}, 240_000);

test("a mirror's URL that came back with more around its token is resealed too", async () => {
  const origin = await startOrigin({ "/red": await png([255, 0, 0]) });
  const first = await ownServer({ PLINTH_FETCH_ALLOW: origin.host });
  const mirror = mirrorOf(first.root);
  await mirror.set("a", { src: origin.url("/red") });
  await mirror.define();
  await mirror.run();
  const copiesOf = (url) => ({ b: `${url}?v=2#top`, c: url.replace(/[^/]*$/, "small.$&") });
  const { url: before } = await mirror.at("a");
  // With its source gone, the mirror keeps the URL that it finds.
  for (const [id, url] of Object.entries(copiesOf(before))) await mirror.set(id, { src: origin.url("/gone"), url });
  await mirror.run();
  expect((await useOf(first, oldId)).storedValueCounts["URLs that mirrors wrote"]).toBe(3);
  await first.stop();

  const rotated = { PLINTH_SECRET: NEW, PLINTH_OTHER_SECRETS: SECRET, PLINTH_MAINTENANCE_SECONDS: "1" };
  const second = await ownServer({ ...first.settings, ...rotated });
  await expect.poll(() => useOf(second, oldId)).toMatchObject({ removable: true });
  const [a, b, c] = await Promise.all(["a", "b", "c"].map(mirrorOf(second.root).at));
  expect(a.url).not.toBe(before);
  expect({ b: b.url, c: c.url }).toEqual(copiesOf(a.url));
});
