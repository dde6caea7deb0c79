import { expect, test } from "vitest";
import { cachedTypes, deliver, fetched, store, stored, visit } from "../../../support/delivery.ts";
import { BLUE, blank, expectNear, paint, quadrants, RED, rgbaOf, transform } from "../../../support/images.ts";
import { reply, startOrigin, status } from "../../../support/origin.ts";
import { client, newKey, refused } from "../../../support/plinth.ts";
import { fetchingServer } from "../support.ts";

const { server, origin } = await fetchingServer();
const root = client({ address: server.address });
const [red, blue] = await Promise.all(
  [RED, BLUE].map((color) =>
    paint(8, 8, () => color)
      .png()
      .toBuffer(),
  ),
);
const requestsFor = (path) => origin.requests.filter((request) => request.path === path);
const colorAt = async (url) => (await rgbaOf(await visit(url))).at(0, 0);

test("a url source, at any depth, needs images:fetch", async () => {
  origin.routes["/scope"] = red;
  const source = fetched(origin.url("/scope"));
  const steps = [{ draw: { shape: { $case: "box", value: {} }, paint: { kind: { $case: "image", value: source } } } }];
  const user = await newKey(root, ["images:use"]);
  for (const call of [transform, deliver])
    await refused(call(user, blank({ width: 2, height: 2 }), steps), "SCOPE_MISSING", { scope: "images:fetch" });
  expect(requestsFor("/scope")).toEqual([]);
  const image = await transform(await newKey(root, ["images:fetch"]), source, steps);
  expect([image.width, requestsFor("/scope").length]).toEqual([8, 1]);
  const { imageId } = await root.imageCache.storeImage({ source });
  expectNear((await rgbaOf(await transform(root, stored(imageId)))).at(0, 0), RED);
});

test("an origin that is not allowed gets no URL, and no request", async () => {
  const other = await startOrigin({ "/": red });
  await refused(deliver(root, fetched(other.url())), "FETCH_FORBIDDEN");
  expect(other.sockets).toEqual([]);
});

test("a source is fetched at the first request, once for all its results, until it is purged", async () => {
  origin.routes["/fresh"] = reply(red, { "cache-control": "max-age=600" });
  const source = fetched(origin.url("/fresh"), { fetch: { user: "shop", password: "secret" } });
  const urls = await Promise.all([2, 3, 4].map((width) => deliver(root, source, [{ resize: { width } }])));
  expect(requestsFor("/fresh")).toEqual([]);
  const answers = await Promise.all([...urls, ...urls].map((url) => visit(url)));
  expect(requestsFor("/fresh")).toMatchObject([{ headers: { authorization: `Basic ${btoa("shop:secret")}` } }]);
  for (const { headers } of answers) expect(headers["cache-control"]).toMatch(/max-age=(5\d\d|600)$/);

  origin.routes["/fresh"] = blue;
  expectNear(await colorAt(urls[0]), RED);
  expect(await root.imageCache.purgeCache({ target: { $case: "sourceUrl", value: origin.url("/fresh") } })).toEqual({
    purgedCount: 3,
  });
  expectNear(await colorAt(urls[0]), BLUE);
});

test("a stale source is checked again: kept, replaced, served while its origin fails, and dropped when it is gone", async () => {
  const serve = (data, etag) => (request, response) =>
    (request.headers["if-none-match"] === etag
      ? status(304, { "cache-control": "max-age=0" })
      : reply(data, { etag, "cache-control": "max-age=0" }))(request, response);
  const [changing, failing] = await Promise.all(
    ["/changing", "/failing"].map((path) => deliver(root, fetched(origin.url(path)))),
  );
  origin.routes["/changing"] = origin.routes["/failing"] = serve(red, '"1"');
  expectNear([await colorAt(changing), await colorAt(changing), await colorAt(failing)], [RED, RED, RED]);
  expect(requestsFor("/changing").map(({ headers }) => headers["if-none-match"])).toEqual([undefined, '"1"']);

  origin.routes["/changing"] = serve(blue, '"2"');
  origin.routes["/failing"] = status(503);
  expectNear([await colorAt(changing), await colorAt(failing), await colorAt(failing)], [BLUE, RED, RED]);
  expect(requestsFor("/failing").length).toBe(2);

  origin.routes["/changing"] = status(404);
  expect([(await visit(changing)).status, await cachedTypes(root, changing)]).toEqual([404, []]);
});

test.each([
  ["fails", status(500), 502],
  ["hangs up", (request) => request.socket.destroy(), 502],
  ["sends a page", reply("<html>Sorry</html>"), 422],
  ["sends half an image", reply(red.subarray(0, 60), { "cache-control": "max-age=600" }), 422],
])("an origin that %s gives an error that tells nothing, and is not cached", async (name, route, code) => {
  const path = `/${name.replaceAll(" ", "-")}`;
  origin.routes[path] = route;
  const url = await deliver(root, fetched(origin.url(path)));
  const answer = await visit(url);
  expect(answer).toMatchObject({ status: code, headers: { "cache-control": "no-store" } });
  expect(String(answer.data)).toMatch(/^[a-z ]+\n$/);
  origin.routes[path] = red;
  expectNear(await colorAt(url), RED);
});

test("a stored photograph's own limits hold where Deliver could not check them", async () => {
  origin.routes["/mark"] = red;
  const imageId = await store(root, await quadrants(2000, 20).jpeg().toBuffer());
  const steps = [{ resize: { width: 500 } }, { overlay: { source: fetched(origin.url("/mark")) } }];
  const statusWith = async (limits) => (await visit(await deliver(root, stored(imageId, { limits }), steps))).status;
  expect([await statusWith(undefined), await statusWith({ maxWidth: 1999 })]).toEqual([200, 422]);
});

test("a set of a url source has its sizes", async () => {
  origin.routes["/set"] = red;
  const { images } = await root.imageCache.deliverSet({ source: fetched(origin.url("/set")), widths: [4, 50] });
  expect(images).toMatchObject([
    { width: 4, height: 4 },
    { width: 8, height: 8 },
  ]);
  expect([(await visit(images[0].url)).status, requestsFor("/set").length]).toEqual([200, 1]);
});
