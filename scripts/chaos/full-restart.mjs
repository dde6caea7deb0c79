// The fault "full-restart": while the embedded database's disk is kept full, the server stops, starts and deletes.
import sharp from "sharp";
import { until } from "./wait.mjs";

const SITE = "doomed";

/** Stores what will be deleted in a site of its own, of which the ledger knows nothing. */
async function storeDoomed({ plinth, connect }) {
  await plinth.sites.createSite({ name: SITE });
  const site = connect({ site: SITE });
  const puts = Array.from({ length: 500 }, (_, n) => ({ path: `/Lists/l/Items/i${n}`, fields: { n } }));
  await site.objectStore.putObject({ path: "/Lists/l" });
  await site.objectStore.commit({ writes: puts.map((value) => ({ kind: { $case: "put", value } })) });
  const create = { width: 8, height: 8, channels: 3, background: "red" };
  const value = await sharp({ create }).png().toBuffer();
  const { imageId } = await site.imageCache.storeImage({ source: { kind: { $case: "data", value } } });
  return { site, imageId };
}

let doomed;

export const fullRestart = {
  async begin(stage) {
    doomed = await storeDoomed(stage);
    stage.disks.data.fill();
  },
  async end({ plinth, server, disks }) {
    await server.stop();
    server.start();
    await server.serving();
    for (const { sites } of [plinth, doomed.site]) await until(() => sites.getCaller({}).catch(() => false));
    await doomed.site.objectStore.deleteObject({ path: "/Lists/l", recursive: true });
    await doomed.site.imageCache.deleteImage({ imageId: doomed.imageId });
    await plinth.sites.deleteSite({ name: SITE });
    disks.data.free();
  },
};
