import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { watchReleases } from "plinth-sdk";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { deliver, noisePng, store, stored, visit } from "../../support/delivery.ts";
import { ANN, PASSWORD, password } from "../../support/identity.ts";
import { blank, transform } from "../../support/images.ts";
import { client } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { fieldsAt, fill, streamOf, take } from "../../support/store.ts";
import { startPair, times } from "./pair.ts";

const pair = await startPair({ PLINTH_SHUTDOWN_SECONDS: "60" });
afterAll(pair.stop);

test("restarts of both in turn fail no call, and apply none twice", async () => {
  const { a } = await pair.newSite();
  await a.identity.putUserType({ replace: true, userType: { password: { bcryptCost: 4 } } });
  await a.identity.createUser({ id: "ann", fields: { email: ANN.name }, credential: password(PASSWORD) });
  const plinth = client({ address: pair.servers.map(({ address }) => address), site: a.site, retries: undefined });
  const { identity, content, objectStore, imageCache } = plinth;
  const png = await noisePng(16);
  const [path, name] = ["/Counters/c", "home"];
  await objectStore.putObject({ path, fields: { n: 0 } });

  const stop = new AbortController();
  const { signal } = stop;
  const [raw, typed, releases] = [[], [], []];
  const { resumeToken } = (await take(objectStore.watch({ path: "/Counters" }), 1))[0];
  const failures = [];
  async function follow(stream, see) {
    try {
      for await (const message of stream) see(message);
    } catch (error) {
      if (!signal.aborted) failures.push(`a watch: ${error.message}`);
    }
  }
  const watches = [
    follow(
      objectStore.watch({ path: "/Counters", resumeToken }, { signal }),
      ({ change }) => change && raw.push(change.object.fields.n),
    ),
    follow(plinth.collection("/Counters").watch({ resumeToken, signal }), ({ doc }) => typed.push(doc.fields.n)),
    follow(watchReleases(plinth, { after: new Date(0), signal }), ({ comment }) => releases.push(Number(comment))),
  ];

  // None of the writes has a request id.
  const calls = {
    increment: () => objectStore.putObject({ path, increments: { n: 1 } }),
    login: () => identity.login(ANN),
    createUser: (n) => identity.createUser({ fields: { email: `u${n}@example.com` }, credential: password(PASSWORD) }),
    async publish(n) {
      await content.saveDraft({ name, text: `edition ${n}` });
      await content.publish({ all: true, comment: String(n) });
    },
    storeImage: () => store(plinth, png),
    uploadImage: () => imageCache.uploadImage(streamOf({ chunk: png.subarray(0, 99) }, { chunk: png.subarray(99) })),
    import: (n) => take(objectStore.import(streamOf({ objects: [{ path: `/Imported/i${n}` }] }))),
    export: () => take(objectStore.export({ path: "/Counters" })),
    transform: () => transform(plinth, blank({ width: 8, height: 8 })),
  };
  const done = Object.fromEntries(Object.keys(calls).map((kind) => [kind, 0]));
  let isLoading = true;
  const load = Object.entries(calls).map(async ([kind, call]) => {
    for (; isLoading; await sleep(kind === "increment" ? 0 : 100)) {
      await call(done[kind] + 1).catch((error) => failures.push(`${kind}: ${error.status} ${error.message}`));
      done[kind]++;
    }
  });
  async function everyKindGoesOn() {
    const before = { ...done };
    await expect.poll(() => Object.keys(done).filter((kind) => done[kind] < before[kind] + 2)).toEqual([]);
  }
  try {
    await everyKindGoesOn();
    // The second stops as soon as the first is back, before the client can have noticed.
    for (const n of [0, 1]) {
      expect(await pair.servers[n].stop()).toBe(0);
      await pair.start(n);
    }
    await everyKindGoesOn();
  } finally {
    isLoading = false;
    await Promise.all(load);
  }

  expect(failures).toEqual([]);
  const [counted] = await query(
    pair.databaseUrl,
    `select (select count(*)::int from images) as images, (select count(*)::int from accounts) as users,
      (select count(*)::int from audit_events where kind = 'AUDIT_KIND_LOGIN') as logins`,
  );
  expect(counted).toEqual({
    images: done.storeImage + done.uploadImage,
    users: 1 + done.createUser,
    logins: done.login,
  });
  expect((await fieldsAt(objectStore, path)).n).toBe(done.increment);
  expect((await objectStore.aggregate({ collection: "/Imported" })).objectCount).toBe(done.import);
  const [increments, published] = [await times(done.increment, (n) => n + 1), await times(done.publish, (n) => n + 1)];
  await expect
    .poll(() => ({ raw, typed, releases }))
    .toEqual({ raw: increments, typed: increments, releases: published });
  stop.abort();
  await Promise.all(watches);
}, 180_000);

test("an upload and an export under way finish on a replica that is stopping", async () => {
  const { a, b } = await pair.newSite();
  // This is more data than the buffers on the way can hold.
  const objects = await times(40, (n) => [`/Large/o${n}`, { text: "x".repeat(500_000) }]);
  for (let at = 0; at < 40; at += 4) await fill(b.objectStore, Object.fromEntries(objects.slice(at, at + 4)));
  const png = await noisePng(64);
  const watch = a.objectStore.watch({ path: "/Nothing" })[Symbol.asyncIterator]();
  await watch.next();
  const isStopping = watch.next().catch(({ reason }) => reason);
  const upload = a.imageCache.uploadImage(
    (async function* () {
      yield { chunk: png.subarray(0, 99) };
      await isStopping;
      yield { chunk: png.subarray(99) };
    })(),
  );
  const exported = a.objectStore.export({ path: "/Large" })[Symbol.asyncIterator]();
  const first = (await exported.next()).value;

  const exited = pair.servers[0].stop();
  expect(await isStopping).toBe("ERROR_REASON_SHUTTING_DOWN");
  const { imageId } = await upload;
  const rest = await take({ [Symbol.asyncIterator]: () => exported });
  expect([first, ...rest].flatMap((message) => message.objects)).toHaveLength(40);
  expect(await exited).toBe(0);
  expect((await b.imageCache.getImage({ imageId })).image.sizeBytes).toBe(png.length);
  await pair.start(0);
});

test("a request for an image waits for the replica that is making it, and is taken over if that is killed", async () => {
  const { b } = await pair.newSite();
  const leases = () => query(pair.databaseUrl, "select holder, expire_time from render_leases");
  const url = await deliver(b, stored(await store(b, await noisePng(16))));
  // While this is locked, no result can be cached.
  const blocker = new pg.Client(pair.databaseUrl);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query("begin; lock table loose_files in share mode");
  expect((await visit(pair.urlAt(0, url))).status).toBe(200);
  await expect.poll(() => pair.logged("rendered")).toHaveLength(1);
  const [{ holder, expire_time: firstEnd }] = await leases();

  const waiting = visit(pair.urlAt(1, url));
  await expect.poll(async () => (await leases())[0].expire_time - firstEnd).toBeGreaterThan(1500);
  expect([(await leases())[0].holder, pair.logged("rendered").length]).toEqual([holder, 1]);
  await pair.servers[0].stop("SIGKILL");
  await blocker.query("rollback");
  expect((await waiting).status).toBe(200);
});
