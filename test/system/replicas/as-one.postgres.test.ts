// Two replicas behave as one server.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, describe, expect, test } from "vitest";
import { textOf } from "../../support/content.ts";
import { CHROME, deliver, noisePng, store, stored, visit, visitUntilFinal } from "../../support/delivery.ts";
import { advanceOf, noto } from "../../support/fonts.ts";
import { ANN, PASSWORD, password } from "../../support/identity.ts";
import { quadrants } from "../../support/images.ts";
import { boxes, ended, newAddress, startSmtp } from "../../support/mail.ts";
import { mirrorOf, png } from "../../support/mirrors.ts";
import { startOrigin } from "../../support/origin.ts";
import { put, renderPath } from "../../support/pages.ts";
import { client, filesUnder, newKey, refused, s3Url } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { fieldsAt, outcomes, take } from "../../support/store.ts";
import { repeat, startPair, times } from "./pair.ts";

const [smtp, origin] = [await startSmtp(), await startOrigin({}, { forFile: true })];
const pair = await startPair({ ...smtp.settings, PLINTH_FETCH_ALLOW: origin.host, PLINTH_MAINTENANCE_SECONDS: "1" });
afterAll(async () => {
  await pair.stop();
  await smtp.close();
  origin.close();
});

const addUser = ({ identity }, email) => identity.createUser({ fields: { email }, credential: password(PASSWORD) });

async function siteWithAnn() {
  const site = await pair.newSite();
  await site.a.identity.putUserType({
    replace: true,
    userType: { password: { bcryptCost: 4 }, lockout: { maxFailures: 7 } },
  });
  await addUser(site.b, ANN.name);
  return site;
}

test("they have started together on an empty database without an error", () => {
  expect(pair.servers.flatMap((server) => server.log().filter(({ err }) => err))).toEqual([]);
});

describe("exact under races between them:", () => {
  test("lockout counts", async () => {
    const { on, b } = await siteWithAnn();
    const guess = (n) => on(n).identity.login({ name: ANN.name, password: `guess ${n}` });
    expect(await outcomes(30, guess)).toEqual([...repeat(7, "LOGIN_FAILED"), ...repeat(23, "LOGIN_LOCKED")]);
    await refused(b.identity.login(ANN), "LOGIN_LOCKED");
  });

  test("unique fields and login names, also by a definition that the other has just changed", async () => {
    const { on, a, b } = await siteWithAnn();
    await b.objectStore.putObject({ path: "/Items/first", fields: { code: -1 } });
    await a.objectStore.defineCollection({ collection: "/Items", fields: [{ name: "code", unique: true }] });
    await refused(b.objectStore.putObject({ path: "/Items/second", fields: { code: -1 } }), "ALREADY_EXISTS");
    const claim = (n) => on(n).objectStore.putObject({ path: `/Items/i${n}`, fields: { code: n % 5 } });
    expect(await outcomes(30, claim)).toEqual([...repeat(25, "ALREADY_EXISTS"), ...repeat(5, "OK")]);
    const signUp = (n) => addUser(on(n), n % 3 ? "bob@example.com" : "BOB@example.com");
    expect(await outcomes(12, signUp)).toEqual([...repeat(11, "ALREADY_EXISTS"), "OK"]);
  });

  test("etags of objects and of drafts, increments and request ids", async () => {
    const { on, a, b } = await pair.newSite();
    const path = "/Counters/c";
    const oneWins = [...repeat(11, "ETAG_MISMATCH"), "OK"];
    const { object } = await a.objectStore.putObject({ path });
    const replace = (n) => on(n).objectStore.putObject({ path, fields: { by: n }, etag: object.etag });
    expect(await outcomes(12, replace)).toEqual(oneWins);
    const { version } = await a.content.saveDraft({ name: "home", text: "first" });
    const save = (n) => on(n).content.saveDraft({ name: "home", text: `by ${n}`, etag: version.etag });
    expect(await outcomes(12, save)).toEqual(oneWins);
    await times(30, (n) => on(n).objectStore.putObject({ path, increments: { n: 1 }, requestId: `r${n >> 1}` }));
    expect((await fieldsAt(b.objectStore, path)).n).toBe(15);
  });

  test("takes from a spool", async () => {
    const { on, a } = await pair.newSite();
    const name = "pool";
    const tags = await times(8, async (n) => {
      origin.routes[`/found/${n}`] = await noisePng(16);
      return `<img src="/found/${n}">`;
    });
    origin.routes["/search"] = tags.join("");
    const spool = {
      name,
      minWidth: 0,
      minHeight: 0,
      maxRunImages: 8,
      source: { urlTemplate: origin.url("/search?q={word}") },
    };
    await a.imageCache.putSpool({ spool, dictionary: { words: ["cat"] } });
    const { added } = await a.imageCache.runSpool({ name });
    const takes = await times(20, (n) => on(n).imageCache.takeFromSpool({ name }));
    const idsOf = (images) => images.map(({ imageId }) => imageId).sort();
    expect(added).toHaveLength(8);
    expect(idsOf(takes.flatMap(({ image }) => image ?? []))).toEqual(idsOf(added));
  });
});

describe("what is done on one takes effect on the other:", () => {
  test("a logout, at once", async () => {
    const { on } = await siteWithAnn();
    const levels = await times(6, async (n) => {
      const { token } = await on(n).identity.login(ANN);
      const level = async () => (await on(n + 1).identity.checkSession({ token })).session.level;
      const before = await level();
      await on(n).identity.logout({ token });
      return [before, await level()];
    });
    expect(levels).toEqual(repeat(6, ["IDENTITY_LEVEL_VERIFIED", "IDENTITY_LEVEL_ANONYMOUS"]));
  });

  test("a publish, at once and whole", async () => {
    const { on, b } = await pair.newSite();
    let isPublishing = true;
    const seen = [];
    const reading = times(2, async (n) => {
      while (isPublishing) seen.push(await on(n).texts(["head", "body"]));
    });
    for (let n = 0; n < 6; n++) {
      for (const name of ["head", "body"]) await b.content.saveDraft({ name, text: `edition ${n}` });
      await on(n).content.publish({ all: true });
      expect(await textOf(on(n + 1).content, "head")).toBe(`edition ${n}`);
    }
    isPublishing = false;
    await reading;
    expect(seen.filter(({ head, body }) => head !== body)).toEqual([]);
  });

  test("a revoked key, for every call that starts 5 seconds later, and for its open streams", async () => {
    const { a, b } = await pair.newSite();
    const key = await newKey(a, ["objects:read"]);
    const there = client({ address: b.address, key: key.key });
    const stream = there.objectStore.watch({ path: "/" })[Symbol.asyncIterator]();
    await stream.next();
    const cut = refused(stream.next(), "API_KEY_INVALID");
    await a.sites.revokeApiKey({ id: key.id });
    const deadline = performance.now() + 5000;
    await refused(key.sites.getCaller({}), "API_KEY_INVALID");
    let outcome = "OK";
    for (let isLate = false; outcome === "OK" && !isLate; await sleep(100)) {
      isLate = performance.now() > deadline;
      [outcome] = await outcomes(1, () => there.sites.getCaller({}));
    }
    expect(outcome).toBe("API_KEY_INVALID");
    await cut;
  });

  test("a font, and its replacement", async () => {
    const { a, b } = await pair.newSite();
    const advance = (plinth) => advanceOf(plinth, { font: "House" });
    await refused(advance(b), "NOT_FOUND");
    await a.textLayout.registerFont({ data: noto("Sans Hebrew"), family: "House" });
    const first = await advance(a);
    expect(await advance(b)).toBe(first);
    await a.textLayout.registerFont({ data: noto("Sans Mono"), family: "House", replace: true });
    expect(await advance(a)).not.toBe(first);
    await expect.poll(() => advance(b)).toBe(await advance(a));
  });

  test("a template, at once, also for a cached page", async () => {
    const { on } = await pair.newSite();
    for (let n = 0; n < 4; n++) {
      await put(on(n), { "/home": `edition ${n}` });
      const pages = await times(2, (at) => renderPath(on(at), "/home", { caching: { lifetime: { seconds: 600 } } }));
      expect(pages.map(({ text }) => text)).toEqual(repeat(2, `edition ${n}`));
    }
  });
});

test("a watch that hops between them, while both write, has every change once and in order", async () => {
  const { on, a } = await pair.newSite();
  const path = "/Counters";
  let [{ resumeToken }] = await take(a.objectStore.watch({ path }), 1);
  const writing = times(4, async (writer) => {
    for (let n = 0; n < 15; n++) await on(writer).objectStore.putObject({ path: `${path}/c`, increments: { n: 1 } });
  });
  const counts = [];
  for (let hop = 0; counts.length < 60; hop++) {
    // The first response has no change.
    const responses = await take(on(hop).objectStore.watch({ path, resumeToken }), 1 + 6);
    counts.push(...responses.slice(1).map(({ change }) => change.object.fields.n));
    ({ resumeToken } = responses.at(-1));
  }
  await writing;
  expect(counts).toEqual(await times(60, (n) => n + 1));
});

test("a new image that is asked of both is rendered once", async () => {
  const { on, a } = await pair.newSite();
  const source = stored(await store(a, await noisePng(300)));
  const urls = await times(4, (n) => deliver(on(n), source, [{ blur: { sigma: 2 + n } }]));
  const answers = await Promise.all(urls.map((url) => times(8, (n) => visit(pair.urlAt(n, url)))));
  for (const ofOne of answers)
    expect(ofOne.map(({ status, data }) => [status, data.equals(ofOne[0].data)])).toEqual(repeat(8, [200, true]));
  // A replica's log is in order, so these calls' lines come after those of its renders.
  await times(2, (n) => on(n).sites.getCaller({}, { metadata: { "x-request-id": "rendered" } }));
  await expect.poll(() => pair.logged("call").filter(({ requestId }) => requestId === "rendered")).toHaveLength(2);
  expect(pair.logged("rendered")).toHaveLength(4);
  await expect.poll(() => query(pair.databaseUrl, "select * from render_leases")).toEqual([]);
});

test("an image that is asked of both again is made in the smaller format once", async () => {
  const { on, a } = await pair.newSite();
  const url = await deliver(a, stored(await store(a, await noisePng(300))));
  const answers = await times(4, (n) => visitUntilFinal(pair.urlAt(n, url), { accept: CHROME }));
  expect(answers.map(({ headers }) => headers["content-type"])).toEqual(repeat(4, "image/avif"));
  await times(2, (n) => on(n).sites.getCaller({}, { metadata: { "x-request-id": "upgraded" } }));
  await expect.poll(() => pair.logged("call").filter(({ requestId }) => requestId === "upgraded")).toHaveLength(2);
  expect(pair.logged("rendered").filter(({ mimeType }) => mimeType === "image/avif")).toHaveLength(1);
  await expect.poll(() => query(pair.databaseUrl, "select * from render_leases")).toEqual([]);
});

test.runIf(s3Url)(
  "a photograph's file is downloaded only for a result that its downscaled copy cannot give",
  async () => {
    const { a } = await pair.newSite();
    const source = stored(await store(a, await quadrants(2000, 20).jpeg().toBuffer()));
    const copies = () => filesUnder(join(pair.servers[1].settings.PLINTH_DATA_DIR, "copies")).length;
    const before = copies();
    async function downloadsAfter(resize) {
      expect((await visit(pair.urlAt(1, await deliver(a, source, [{ resize }])))).status).toBe(200);
      return copies() - before;
    }
    expect([await downloadsAfter({ width: 720 }), await downloadsAfter({ width: 721 })]).toEqual([1, 2]);
  },
);

describe("jobs run once:", () => {
  test("each message is sent once", async () => {
    const { on } = await pair.newSite();
    const addresses = await times(16, newAddress);
    const send = (n) =>
      on(n).pages.sendMail({
        to: boxes(addresses[n >> 1]),
        textSource: { $case: "text", value: "Hello" },
        requestId: `m${n >> 1}`,
      });
    const mails = await times(32, async (n) => ended(on(n), await send(n)));
    expect(mails.map(({ state, attemptCount }) => [state, attemptCount])).toEqual(repeat(32, ["MAIL_STATE_SENT", 1]));
    expect(addresses.map((address) => smtp.to(address, smtp.seen).length)).toEqual(repeat(16, 1));
  });

  test("a mirror that both are told to run fetches each source once", async () => {
    const { a, b } = await pair.newSite();
    const [here, there] = [mirrorOf(a), mirrorOf(b)];
    const paths = await times(6, async (n) => {
      origin.routes[`/mirrored/${n}`] = await png([n, 0, 0]);
      await here.set(`p${n}`, { src: origin.url(`/mirrored/${n}`) });
      return `/mirrored/${n}`;
    });
    await here.define({ minPeriod: { seconds: 3600 } });
    await Promise.all([here.run(), there.run()]);
    const fetched = origin.requests.filter(({ method, path }) => method === "GET" && paths.includes(path));
    expect(fetched.map(({ path }) => path).sort()).toEqual(paths);
    expect(await there.images()).toHaveLength(6);
  });

  test("housekeeping runs at most once in each interval", async () => {
    const runs = () => pair.logged("job started");
    const countOf = (name) => runs().filter(({ job }) => job === `${name}-housekeeping`).length;
    await expect.poll(() => Math.min(...["store", "identity", "blob", "mail"].map(countOf))).toBeGreaterThan(3);
    const starts = runs()
      .filter(({ job }) => job === "store-housekeeping")
      .map(({ startTime }) => Date.parse(startTime))
      .sort();
    expect(Math.min(...starts.slice(1).map((time, at) => time - starts[at]))).toBeGreaterThanOrEqual(1000);
  });
});
