import { createHash } from "node:crypto";
import { visit } from "./delivery.ts";
import { paint, rgbaOf } from "./images.ts";
import { newSite } from "./plinth.ts";
import { fieldsAt, take } from "./store.ts";

export const png = (color, width = 40, height = 20) =>
  paint(width, height, () => color)
    .png()
    .toBuffer();

/** Returns a route that sends an ETag and honors If-None-Match. `sent` counts the bodies that it has sent. */
export function versioned(body) {
  const etag = `"${createHash("sha256").update(body).digest("hex")}"`;
  const route = ({ method, headers }, response) => {
    if (headers["if-none-match"] === etag) return response.writeHead(304).end();
    if (method === "GET") route.sent++;
    response.writeHead(200, { etag }).end(body);
  };
  route.sent = 0;
  return route;
}

/** Returns a route that answers once `open` is called. */
export function gated(route) {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return Object.assign((request, response) => opened.then(() => route(request, response)), { open });
}

export const seen = async (url) => rgbaOf(await visit(url));

export const PHOTOS = { name: "photos", collection: "/P", sourceField: "src", image: { urlField: "url" } };

/** Returns shortcuts for the calls on a site's mirror "photos". */
export function mirrorOf(site) {
  const { imageCache, objectStore: store } = site;
  const { name } = PHOTOS;
  return {
    site,
    store,
    imageCache,
    define: (more = {}) => imageCache.putMirror({ mirror: { ...PHOTOS, ...more }, replace: true }),
    run: async (options = {}) => (await take(imageCache.runMirror({ name, ...options }))).at(-1).run,
    status: async () => (await imageCache.getMirror({ name })).status,
    items: async (more = {}) => (await imageCache.listMirrorItems({ name, ...more })).items,
    images: async () => (await imageCache.listImages({ pageSize: 1000 })).images,
    at: (id) => fieldsAt(store, `/P/${id}`),
    set: (id, fields) => store.putObject({ path: `/P/${id}`, fields }),
  };
}

/** Creates a site with the mirror "photos", and an object in /P for each of `sources`. */
export async function newMirror(address, sources, more = {}) {
  const mirror = mirrorOf(await newSite(address));
  await Promise.all(Object.entries(sources).map(([id, src]) => mirror.set(id, { src })));
  await mirror.define(more);
  return mirror;
}
