import { randomBytes } from "node:crypto";
import { cpSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { makeDisk } from "../../../scripts/chaos/disks.mjs";
import { noisePng, store } from "../../support/delivery.ts";
import { client, newFolder, newSite, newStorage, ownServer, refused } from "../../support/plinth.ts";
import { put } from "../../support/store.ts";

async function serverOnOwnDisk(skip) {
  const disk = makeDisk(join(newFolder(), "data"));
  onTestFinished(disk.close);
  if (disk.refusal) skip(`no tmpfs can be mounted (${disk.refusal})`);
  cpSync((await newStorage()).PLINTH_DATA_DIR, disk.path, { recursive: true });
  return { disk, server: await ownServer({ PLINTH_DATA_DIR: disk.path }) };
}

const largeFields = () => ({ text: randomBytes(250_000).toString("hex") });

async function putUntilRefused({ objectStore }, folder) {
  for (let count = 0; count < 500; count++)
    await objectStore.putObject({ path: `/${folder}/o${count}`, fields: largeFields() });
}

test("on a disk that another program keeps full, the server starts and deletes", async ({ skip }) => {
  const { disk, server } = await serverOnOwnDisk(skip);
  const doomed = await newSite(server.address);
  const items = Array.from({ length: 999 }, (_, n) => put(`/Lists/l/Items/i${n}`, { n }));
  for (const { objectStore } of [server.root, doomed])
    await objectStore.commit({ writes: [put("/Lists/l"), ...items] });
  await server.root.objectStore.putObject({ path: "/Kept/one", fields: { n: 1 } });
  const imageId = await store(server.root, await noisePng(100));

  disk.fill();
  await refused(putUntilRefused(server.root, "Large"), "STORAGE_UNAVAILABLE");
  expect(await server.stop()).toBe(0);
  const second = await ownServer(server.settings);
  await second.stop("SIGKILL");
  const { root } = await ownServer(server.settings);

  await refused(putUntilRefused(root, "Large"), "STORAGE_UNAVAILABLE");
  await root.objectStore.deleteObject({ path: "/Lists/l", recursive: true });
  await root.imageCache.deleteImage({ imageId });
  await root.sites.deleteSite({ name: doomed.site });
  await refused(root.objectStore.getObject({ path: "/Lists/l/Items/i1" }), "NOT_FOUND");
  expect((await root.sites.listSites({})).sites.map(({ name }) => name)).toEqual(["default"]);
  expect((await root.objectStore.getObject({ path: "/Kept/one" })).object.fields).toEqual({ n: 1 });
});

test("writes leave the reserve alone, and a site that is larger than it can be deleted", async ({ skip }) => {
  const { disk, server } = await serverOnOwnDisk(skip);
  const reserve = () => statSync(join(disk.path, "database", "plinth-reserve")).size;
  const greedy = await newSite(server.address);
  disk.leave(200 * 2 ** 20);
  await refused(putUntilRefused(greedy, "Large"), "STORAGE_UNAVAILABLE");
  for (let count = 0; count < 100; count++)
    await greedy.objectStore.putObject({ path: `/More/o${count}`, fields: largeFields() }).catch(() => {});
  await expect.poll(reserve).toBeGreaterThan(60 * 2 ** 20);

  await server.root.sites.deleteSite({ name: greedy.site });
  expect(server.log().filter(({ msg }) => msg.includes("has stopped"))).toEqual([]);
  // The vacuum makes the deleted rows' space usable.
  await server.stop();
  const { address } = await ownServer({ ...server.settings, PLINTH_MAINTENANCE_SECONDS: "1" });
  const write = () => client({ address }).objectStore.putObject({ path: "/Large/new", fields: largeFields() });
  await expect.poll(write).toMatchObject({ object: { path: "/Large/new" } });
});
