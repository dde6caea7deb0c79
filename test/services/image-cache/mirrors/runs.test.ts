import { describe, test } from "vitest";
import { cachedTypes, visit } from "../../../support/delivery.ts";
import { BLUE, file, RED, step } from "../../../support/images.ts";
import { gated, newMirror, png, seen, versioned } from "../../../support/mirrors.ts";
import { inOrder, reply, status } from "../../../support/origin.ts";
import { put, take } from "../../../support/store.ts";
import { fetchingServer } from "../support.ts";

const { server, origin, other } = await fetchingServer();
const [red, blue] = await Promise.all([png(RED), png(BLUE)]);
const mirrorWith = (sources, more = {}) => newMirror(server.address, sources, more);
const requestsFor = (path) => origin.requests.filter((request) => request.path.startsWith(path));
const colorAt = async (url) => (await seen(url)).at(0, 0).slice(0, 3);
const sizeAt = (url) => seen(url).then(({ width, height }) => `${width}x${height}`);
const resize = (geometry) => [step({ resize: { geometry } })];
function serve(path, route) {
  origin.routes[path] = route;
  return origin.url(path);
}

describe.concurrent("a run", () => {
  // First, as it waits for five seconds, while the others go on.
  test("gets its turn beside slow mirrors of its own site", async ({ expect }) => {
    const url = serve("/endless", red);
    const mirror = await mirrorWith({ a: other.url("/quick") });
    other.routes["/quick"] = red;
    await mirror.store.commit({
      writes: Array.from({ length: 4 }, (_, id) => put(`/Q/${id}`, { src: `${url}?${id}` })),
    });
    const slow = ["a", "b", "c", "d"];
    for (const name of slow) {
      const more = { originDelay: { seconds: 60 }, followChanges: true };
      await mirror.define({ name, collection: "/Q", image: { urlField: name }, ...more });
    }
    const found = async (name) => (await mirror.imageCache.getMirror({ name })).status.run.totalCount;
    await expect.poll(() => Promise.all(slow.map(found))).toEqual([4, 4, 4, 4]);
    expect(await mirror.run()).toMatchObject({ updatedCount: 1 });
    expect((await mirror.imageCache.getMirror({ name: "a" })).status.run).toMatchObject({
      endTime: undefined,
      failedCount: 0,
    });
    for (const name of slow) await mirror.imageCache.deleteMirror({ name });
  });

  test("does what the manual's example says", async ({ expect }) => {
    const { imageCache, store } = await mirrorWith({});
    const photo = serve("/manual.png", await png(RED, 1600, 1200));
    await store.putObject({ path: "/Products/kettle", fields: { photo } });
    await store.putObject({ path: "/Products/teapot", fields: { photo: origin.url("/gone.png") } });
    const image = { urlField: "photo_url", steps: resize("800x600>") };
    const thumbnails = [{ urlField: "thumb_url", steps: resize("120x120") }];
    await imageCache.putMirror({
      mirror: { name: "products", collection: "/Products", sourceField: "photo", image, thumbnails },
    });
    const { run } = (await take(imageCache.runMirror({ name: "products" }))).at(-1);
    expect(run).toMatchObject({ totalCount: 2, updatedCount: 1, failedCount: 1, endTime: expect.any(Date) });
    const { fields } = (await store.getObject({ path: "/Products/kettle" })).object;
    expect([await sizeAt(fields.photo_url), await sizeAt(fields.thumb_url)]).toEqual(["800x600", "120x90"]);
    const { items } = await imageCache.listMirrorItems({ name: "products", failedOnly: true });
    expect(items).toMatchObject([{ path: "/Products/teapot", error: { httpStatus: 404, temporary: false } }]);
  });

  test("shares a download, repeats none, and changes the URL with the image", async ({ expect }) => {
    const route = versioned(red);
    const url = serve("/shared", route);
    const mirror = await mirrorWith({ a: url, b: ` ${url}#top`, none: "" });
    expect(await mirror.run()).toMatchObject({ totalCount: 3, updatedCount: 2, unchangedCount: 1, downloadCount: 1 });
    const first = (await mirror.at("a")).url;
    expect((await mirror.at("b")).url).toBe(first);
    expect(await mirror.run()).toMatchObject({ unchangedCount: 3, downloadCount: 0 });
    expect([route.sent, requestsFor("/shared").length]).toEqual([1, 2]);
    serve("/shared", versioned(blue));
    expect(await mirror.run()).toMatchObject({ updatedCount: 2, downloadCount: 1 });
    expect([await colorAt((await mirror.at("a")).url), await colorAt(first)]).toEqual([BLUE, RED]);
  });

  test("downloads nothing again where conditions are ignored or HEAD is refused", async ({ expect }) => {
    const strict = versioned(blue);
    const mirror = await mirrorWith({
      dated: serve("/dated", reply(red, { "last-modified": "Wed, 01 Jan 2020 00:00:00 GMT" })),
      strict: serve("/strict", (request, response) =>
        (request.method === "HEAD" ? status(403) : strict)(request, response),
      ),
    });
    await mirror.run();
    expect(await mirror.run()).toMatchObject({ unchangedCount: 2, downloadCount: 0 });
    expect([requestsFor("/dated").map(({ method }) => method), strict.sent]).toEqual([["GET", "HEAD"], 1]);
    serve("/dated", reply(blue, { "last-modified": "Thu, 02 Jan 2020 00:00:00 GMT" }));
    expect(await mirror.run()).toMatchObject({ updatedCount: 1, downloadCount: 1 });
  });

  test("heeds min_period, force_download, force_scale and path", async ({ expect }) => {
    const route = versioned(red);
    const sources = { a: serve("/forced", route), b: serve("/aside", red) };
    const mirror = await mirrorWith(sources, { minPeriod: { seconds: 3600 } });
    const path = "/P/a";
    expect(await mirror.run({ path })).toMatchObject({ totalCount: 1, updatedCount: 1 });
    await mirror.run({ path });
    expect(requestsFor("/forced").length).toBe(1);
    expect(await mirror.run({ path, forceDownload: true })).toMatchObject({ unchangedCount: 1, downloadCount: 1 });
    await mirror.define();
    await mirror.run({ path, forceDownload: true });
    expect([route.sent, requestsFor("/aside")]).toEqual([3, []]);
    const { url } = await mirror.at("a");
    await visit(url);
    expect(await cachedTypes(mirror, url)).toEqual(["image/png"]);
    await mirror.run({ forceScale: true });
    expect(await cachedTypes(mirror, url)).toEqual([]);
  });

  test("makes thumbnails, from sources of their own too, and follows a new definition", async ({ expect }) => {
    serve("/base/main.png", versioned(red));
    serve("/base/small.png", versioned(blue));
    const mark = step({
      draw: { shape: { $case: "box", value: {} }, paint: { kind: { $case: "image", value: file(blue) } } },
    });
    const thumbnails = [{ urlField: "half", sourceField: "more.small" }];
    const more = { baseUrl: origin.url("/base/"), thumbnails };
    const mirror = await mirrorWith({ a: "main.png", b: "/base/main.png" }, more);
    await mirror.set("b", { more: { small: "small.png" } });
    await mirror.run();
    const [a, b] = [await mirror.at("a"), await mirror.at("b")];
    expect([await sizeAt(a.half), await colorAt(a.half), await colorAt(b.half)]).toEqual(["20x10", RED, BLUE]);
    const image = { urlField: "url", steps: [mark, ...resize("8x8!")] };
    await mirror.define({ baseUrl: more.baseUrl, image });
    expect(await mirror.run()).toMatchObject({ updatedCount: 2, downloadCount: 0 });
    const later = await mirror.at("a");
    expect([await sizeAt(later.url), later.half]).toEqual(["8x8", undefined]);
  });

  test.for([false, true])("clears only for lasting errors, and if asked to (%s)", async (clear, { expect }) => {
    const faults = { busy: status(503), gone: status(404), html: reply("<p>"), tiny: await png(RED, 9, 9) };
    const names = Object.keys(faults);
    const sources = Object.fromEntries(names.map((name) => [name, serve(`/${clear}/${name}`, red)]));
    const mirror = await mirrorWith({ ...sources, number: 7 }, { clearOnError: clear, clearOnMissing: clear });
    await mirror.run();
    for (const name of names) serve(`/${clear}/${name}`, faults[name]);
    expect(await mirror.run()).toMatchObject({ failedCount: 5 });
    const kept = await Promise.all(names.map(async (name) => "url" in (await mirror.at(name))));
    expect(kept).toEqual([true, !clear, !clear, !clear]);
    expect((await mirror.items()).map(({ error }) => `${error.reason.slice(13)} ${error.temporary}`)).toEqual([
      "FETCH_FAILED true",
      "FETCH_FAILED false",
      "IMAGE_UNREADABLE false",
      "FIELD_INVALID false",
      "IMAGE_UNREADABLE false",
    ]);
  });

  test("takes an image that reaches either least side, unless a side is 1", async ({ expect }) => {
    const sizes = { wide: [10, 2], high: [2, 10], small: [9, 9], line: [50, 1] };
    const sources = {};
    for (const [id, size] of Object.entries(sizes)) sources[id] = serve(`/least/${id}`, await png(RED, ...size));
    const mirror = await mirrorWith(sources);
    const failed = () =>
      mirror.run().then(async () => (await mirror.items({ failedOnly: true })).map(({ path }) => path));
    expect(await failed()).toEqual(["/P/line", "/P/small"]);
    await mirror.define({ minWidth: 0 });
    expect(await failed()).toEqual(["/P/line"]);
  });

  test("keeps the edits made while it downloads", async ({ expect }) => {
    const route = gated(reply(red));
    const url = serve("/slow", route);
    const mirror = await mirrorWith({ edited: url, moved: url, deleted: url, taken: url });
    const running = mirror.run();
    await expect.poll(() => requestsFor("/slow").length).toBe(1);
    await mirror.set("edited", { price: 5 });
    await mirror.set("moved", { src: serve("/moved", blue) });
    await mirror.set("taken", { url: "mine.png" });
    await mirror.store.deleteObject({ path: "/P/deleted" });
    route.open();
    expect(await running).toMatchObject({ totalCount: 3, failedCount: 0 });
    expect(await mirror.at("edited")).toEqual({ src: url, price: 5, url: expect.any(String) });
    expect(await colorAt((await mirror.at("moved")).url)).toEqual(BLUE);
    await expect(mirror.at("deleted")).rejects.toThrow("does not exist");
    await mirror.run();
    expect((await mirror.at("taken")).url).toBe("mine.png");
    expect((await mirror.items()).at(-1)).toMatchObject({ path: "/P/taken", editedFields: ["url"], fields: [] });
  });

  test("goes on when its caller leaves, is joined, and holds up no other site", async ({ expect }) => {
    const route = gated(reply(red));
    const mirror = await mirrorWith({ a: serve("/joined", route) });
    const [{ run }] = await take(mirror.imageCache.runMirror({ name: "photos" }), 1);
    expect(await (await mirrorWith({ a: serve("/beside", red) })).run()).toMatchObject({ updatedCount: 1 });
    let last = run;
    for await (const progress of mirror.imageCache.runMirror({ name: "photos" })) {
      route.open();
      last = progress.run;
    }
    expect(last).toMatchObject({ startTime: run.startTime, updatedCount: 1 });
    expect(requestsFor("/joined").length).toBe(1);
  });

  test("bounds and spaces its requests to an origin", async ({ expect }) => {
    const open = [];
    let most = 0;
    // Pairs are answered together, after a moment in which a third could come.
    const url = serve("/polite", (_, response) => {
      most = Math.max(most, open.push(response));
      if (open.length === 2) setTimeout(() => open.splice(0).map((one) => one.end(red)), 50);
    });
    const sources = Object.fromEntries([1, 2, 3, 4, 5, 6].map((id) => [id, `${url}?${id}`]));
    await (await mirrorWith(sources, { maxOriginConnections: 2 })).run();
    expect(most).toBe(2);
    serve("/polite", red);
    const { startTime, endTime } = await (await mirrorWith(sources, { originDelay: { nanos: 3e8 } })).run();
    expect(endTime - startTime).toBeGreaterThanOrEqual(1500);
  });

  test("downloads a changed image before it checks the rest", async ({ expect }) => {
    const url = serve("/queued", versioned(red));
    const sources = Object.fromEntries([1, 2, 3, 4].map((id) => [id, `${url}?${id}`]));
    const mirror = await mirrorWith(sources, { maxOriginConnections: 1 });
    await mirror.run();
    serve("/queued", versioned(blue));
    expect(await mirror.run()).toMatchObject({ updatedCount: 4 });
    const methods = requestsFor("/queued").map(({ method }) => method);
    expect(methods.indexOf("GET", 4)).toBeLessThan(methods.lastIndexOf("HEAD"));
  });

  test("starts over with a new definition, for the objects that it was asked for", async ({ expect }) => {
    const route = gated(reply(blue));
    const locked = serve("/locked", (request, response) =>
      (request.headers.authorization ? reply(red) : status(401))(request, response),
    );
    const thumbnails = [{ urlField: "small", sourceField: "other" }];
    const mirror = await mirrorWith({ a: locked, b: locked }, { thumbnails });
    await mirror.set("a", { other: serve("/held", route) });
    const running = mirror.run({ path: "/P/a" });
    await expect.poll(() => requestsFor("/held").length).toBe(1);
    await mirror.define({ thumbnails, fetch: { user: "u" }, credentialOrigins: [origin.url()] });
    route.open();
    expect(await running).toMatchObject({ totalCount: 1, updatedCount: 1 });
  });

  test("leaves an origin alone for its Retry-After, and tries again by itself", async ({ expect }) => {
    const url = serve("/limited", status(429, { "retry-after": "3600" }));
    const limited = await mirrorWith({ a: `${url}?a`, b: `${url}?b` }, { maxOriginConnections: 1 });
    expect(await limited.run()).toMatchObject({ failedCount: 2 });
    await limited.run();
    expect(requestsFor("/limited").length).toBe(1);
    for (const { dueTime, checkTime } of await limited.items()) expect(dueTime - checkTime).toBeGreaterThan(3e6);

    const brief = await mirrorWith({ a: serve("/brief", inOrder(status(503, { "retry-after": "1" }), red)) });
    await brief.run();
    await expect.poll(() => brief.at("a")).toHaveProperty("url");
    expect(await brief.items({ failedOnly: true })).toEqual([]);
  });

  test("sends secrets only to the origins named", async ({ expect }) => {
    other.routes["/secret"] = red;
    const fetch = { userAgent: "Shop/1", user: "u", password: "p", cookies: { k: "v" } };
    const sources = { a: serve("/secret", red), b: other.url("/secret") };
    const mirror = await mirrorWith(sources, { fetch, credentialOrigins: [origin.url()] });
    await mirror.run();
    expect(requestsFor("/secret")[0].headers).toMatchObject({ cookie: "k=v", authorization: "Basic dTpw" });
    const {
      cookie,
      authorization,
      "user-agent": agent,
    } = other.requests.find(({ path }) => path === "/secret").headers;
    expect([cookie, authorization, agent]).toEqual([undefined, undefined, "Shop/1"]);
    const shown = (await mirror.imageCache.getMirror({ name: "photos" })).mirror.fetch;
    expect([shown.password, shown.cookies]).toEqual(["", {}]);
  });

  test("uses the secrets of its steps, and gives none back", async ({ expect }) => {
    const url = serve("/mark", blue);
    const over = (value) =>
      step({ draw: { shape: { $case: "box", value: {} }, paint: { kind: { $case: "image", value } } } });
    const fetch = { user: "u", password: "hush", cookies: { k: "hush" } };
    const steps = [
      over({ kind: { $case: "url", value: url }, fetch }),
      over({ kind: { $case: "url", value: url.replace("//", "//hush:hush@") } }),
      step({ trim: {} }),
      over(file(blue)),
    ];
    const mirror = await mirrorWith({ a: serve("/marked", red) });
    const put = await mirror.define({ image: { urlField: "url", steps } });
    const answers = [
      put,
      await mirror.imageCache.getMirror({ name: "photos" }),
      await mirror.imageCache.listMirrors({}),
    ];
    expect(JSON.stringify(answers)).not.toContain("hush");
    expect(put.mirror.image.steps[3].kind.value.paint.kind.value.kind.$case).toBe("imageId");
    await mirror.run();
    await visit((await mirror.at("a")).url);
    const logins = requestsFor("/mark").flatMap(({ headers }) => headers.authorization ?? []);
    expect(logins.map((login) => atob(login.slice(6)))).toEqual(["u:hush", "hush:hush"]);
  });

  test("cannot write a user's protected field", async ({ expect }) => {
    const url = serve("/protected", red);
    const mirror = await mirrorWith({ a: url });
    await mirror.site.identity.putUserType({
      userType: { name: "member", collection: "/P", protectedFields: ["url"] },
    });
    expect(await mirror.run()).toMatchObject({ failedCount: 1 });
    expect(await mirror.at("a")).toEqual({ src: url });
  });

  test("records what the store refuses, such as a later user type's login name", async ({ expect }) => {
    const url = serve("/refused", red);
    const mirror = await mirrorWith({ a: url });
    const userType = { name: "member", collection: "/P", loginFields: [{ field: "url" }] };
    await mirror.site.identity.putUserType({ userType });
    expect(await mirror.run()).toMatchObject({ failedCount: 1 });
    expect([await mirror.at("a"), (await mirror.items())[0].error.reason]).toEqual([
      { src: url },
      "ERROR_REASON_SCOPE_MISSING",
    ]);

    const unique = await mirrorWith({ a: url, b: url, c: serve("/refused-not", blue) });
    const fields = [{ name: "url", type: "FIELD_TYPE_TEXT", unique: true }];
    await unique.store.defineCollection({ collection: "/P", fields });
    expect(await unique.run()).toMatchObject({ updatedCount: 2, failedCount: 1 });
  });
});

describe.concurrent("a mirror", () => {
  test("follows changes but not its own, and deletes what no object uses", async ({ expect }) => {
    const [one, two] = [serve("/follow/1", versioned(red)), serve("/follow/2", versioned(blue))];
    const mirror = await mirrorWith({ a: one }, { followChanges: true, keepUnusedFor: { seconds: 0 } });
    await expect.poll(() => mirror.at("a")).toHaveProperty("url");
    const first = (await mirror.at("a")).url;
    await mirror.set("a", { price: 1 });
    await mirror.set("b", { src: two });
    await expect.poll(() => mirror.at("b")).toHaveProperty("url");
    expect(requestsFor("/follow/1").length).toBe(1);
    await mirror.set("c", { src: two });
    await mirror.set("a", { src: "" });
    await expect.poll(() => mirror.at("c")).toHaveProperty("url");
    await mirror.store.deleteObject({ path: "/P/b" });
    await expect.poll(async () => (await mirror.items()).length).toBe(2);
    await expect.poll(async () => (await visit(first)).status).toBe(404);
    expect([await mirror.at("a"), await colorAt((await mirror.at("c")).url)]).toEqual([{ src: "", price: 1 }, BLUE]);
    expect((await mirror.images()).length).toBe(1);
  });

  test("runs on its schedule", async ({ expect }) => {
    const mirror = await mirrorWith({ a: serve("/timed", inOrder(red, blue)) }, { runEvery: { seconds: 1 } });
    await expect.poll(async () => (await mirror.images()).length).toBe(2);
    await expect.poll(async () => colorAt((await mirror.at("a")).url)).toEqual(BLUE);
    expect((await mirror.status()).nextRunTime).toBeInstanceOf(Date);
    await mirror.imageCache.deleteMirror({ name: "photos" });
  });

  test("fetches an image again, with no run, that someone has deleted", async ({ expect }) => {
    const mirror = await mirrorWith({ a: serve("/lost", versioned(red)) });
    await mirror.run();
    await mirror.imageCache.deleteImage({ imageId: (await mirror.items())[0].fields[0].imageId });
    await expect.poll(mirror.images).toHaveLength(1);
    expect(await colorAt((await mirror.at("a")).url)).toEqual(RED);
  });

  test("deletes an image that it has cleared, but not one that stays after an error", async ({ expect }) => {
    const sources = { gone: serve("/cleared", red), barred: serve("/barred", blue) };
    const mirror = await mirrorWith(sources, { clearOnMissing: true, keepUnusedFor: { seconds: 0 } });
    await mirror.run();
    serve("/cleared", status(404));
    serve("/barred", status(403));
    await mirror.run();
    await expect.poll(mirror.images).toHaveLength(1);
    expect(await colorAt((await mirror.at("barred")).url)).toEqual(BLUE);
  });

  test("ends its work when its site is deleted", async ({ expect }) => {
    const route = gated(reply(red));
    const mirror = await mirrorWith({ a: serve("/doomed/a", blue), b: serve("/doomed/b", route) });
    const ending = mirror.run().catch((error) => error.reason);
    await expect.poll(() => mirror.at("a")).toHaveProperty("url");
    await mirror.site.sites.deleteSite({ name: mirror.site.site });
    route.open();
    expect(await ending).toBe("ERROR_REASON_NOT_FOUND");
  });

  test("leaves an image that an object holds", async ({ expect }) => {
    const mirror = await mirrorWith({ a: serve("/in-use/a", red), b: serve("/in-use/b", blue) });
    await mirror.run();
    const [{ imageId }] = await mirror.images();
    await mirror.store.defineCollection({ collection: "/R", fields: [{ name: "cover", type: "FIELD_TYPE_IMAGE" }] });
    await mirror.store.putObject({ path: "/R/r", fields: { cover: imageId } });
    await mirror.imageCache.deleteMirror({ name: "photos", deleteImages: true });
    expect(await mirror.images()).toMatchObject([{ imageId }]);
  });

  test.for([false, true])("takes its images with it only if asked to (%s)", async (deleteImages, { expect }) => {
    const src = serve("/removed", red);
    const mirror = await mirrorWith({ a: src, b: src });
    await mirror.run();
    const { url } = await mirror.at("a");
    await mirror.set("b", { url: "mine.png" });
    await mirror.imageCache.deleteMirror({ name: "photos", deleteImages });
    expect([await mirror.at("a"), (await mirror.at("b")).url]).toEqual([
      deleteImages ? { src } : { src, url },
      "mine.png",
    ]);
    expect([(await visit(url)).status, (await mirror.images()).length]).toEqual(deleteImages ? [404, 0] : [200, 1]);
  });
});

test("nothing was logged as a fault", ({ expect }) => {
  expect(server.log().filter(({ err }) => err)).toEqual([]);
});
