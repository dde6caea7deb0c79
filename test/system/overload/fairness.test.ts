import { getPriority } from "node:os";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { blank, endlessTask, transform } from "../../support/images.ts";
import { client, newKey, newSite, ownServer, postgresUrl, refused } from "../../support/plinth.ts";
import { fill, where } from "../../support/store.ts";
import { openCall, prefix, rawCall } from "../../support/wire.ts";

/** Starts many calls. `ends` has the outcome of each that has ended. */
function flood(count, call) {
  const ends = [];
  const calls = Array.from({ length: count }, (_, index) =>
    call(index).then(
      () => ends.push("OK"),
      (error) => ends.push(error.retryAfterMs > 0 ? "OVERLOADED" : error.reason),
    ),
  );
  const tally = (outcome) => ends.filter((one) => one === outcome).length;
  return {
    tally,
    done: Promise.all(calls),
    until: (outcome, least) => expect.poll(() => tally(outcome)).toBeGreaterThanOrEqual(least),
  };
}

test("another site's image gets into a full queue and goes next, in a worker of low priority", async () => {
  const server = await ownServer({ PLINTH_WORKERS: "1", PLINTH_WORKER_QUEUE: "4", PLINTH_WORKER_NICENESS: "1" });
  const other = await newSite(server.address);
  const worker = () => server.log().find(({ msg }) => msg === "worker started")?.worker;
  const first = new AbortController();
  server.root.imageOps.transform(endlessTask, first).catch(() => {});
  await expect.poll(worker).toBeDefined();
  expect(getPriority(worker())).toBe(Math.min(getPriority(server.pid) + 1, 19));

  const endless = flood(40, () => server.root.imageOps.transform(endlessTask));
  await endless.until("OVERLOADED", 36);
  const small = transform(other, blank({ width: 8, height: 8 }));
  await endless.until("OVERLOADED", 37);
  first.abort();
  expect((await small).width).toBe(8);
  expect([endless.tally("OVERLOADED"), endless.tally("OK")]).toEqual([37, 0]);
});

test("one site's passwords and scans do not hold up another's login", async () => {
  const { address } = await ownServer({
    PLINTH_HASHING_THREADS: "1",
    PLINTH_HASHING_QUEUE: "16",
    PLINTH_DATABASE_CONNECTIONS: "1",
    PLINTH_DATABASE_QUEUE: "100",
  });
  const [busy, other] = [await withAnn({}, { address }), await withAnn({}, { address })];
  await busy.admin.putUserType({ replace: true, userType: { password: { bcryptCost: 11 } } });
  const logins = flood(40, (n) => busy.logIn({ name: `nobody${n}` }));
  await logins.until("OVERLOADED", 1);
  await other.logIn();
  expect(logins.tally("ERROR_REASON_LOGIN_FAILED")).toBeLessThan(10);
  await logins.done;
  expect(logins.tally("ERROR_REASON_LOGIN_FAILED")).toBeGreaterThanOrEqual(13);

  await fill(busy.store, Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`/Things/t${n}`, { n }])));
  const scans = flood(300, () => busy.store.search({ collection: "/Things", filter: where("n < 0") }));
  await scans.until("OVERLOADED", 1);
  await other.logIn();
  const before = scans.tally("OK");
  await scans.done;
  expect(scans.tally("OK") - before).toBeGreaterThan(25);
  expect(scans.tally("OK") + scans.tally("OVERLOADED")).toBe(300);
});

test.runIf(postgresUrl)(
  "a site whose searches hang leaves connections free, and its cancelled ones leave the queue",
  async () => {
    const { address, settings } = await ownServer({ PLINTH_DATABASE_CONNECTIONS: "5", PLINTH_DATABASE_QUEUE: "10" });
    const [busy, other] = [await newSite(address), await withAnn({}, { address })];
    const blocker = new pg.Client(settings.PLINTH_DATABASE_URL).on("error", () => {});
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query("begin; lock table store_state");

    const callers = new AbortController();
    const search = (options) => busy.objectStore.search({ collection: "/Things" }, options);
    const cancelled = flood(9, () => search({ signal: callers.signal }));
    const waiting = "select count(*)::int from pg_locks where not granted and relation = 'store_state'::regclass";
    await expect.poll(async () => (await blocker.query(waiting)).rows[0].count).toBeGreaterThanOrEqual(4);
    expect(await other.levelOf(await other.logIn())).toBe("VERIFIED");
    callers.abort();
    await cancelled.done;
    await busy.sites.getCaller({});

    const later = flood(60, () => search());
    await later.until("OVERLOADED", 46);
    await blocker.query("commit");
    await later.done;
    expect(later.tally("OK")).toBeGreaterThan(3);
  },
);

test("a site gets only its share of the calls, streams and bytes in flight", async () => {
  const server = await ownServer({
    PLINTH_OPEN_CALLS: "8",
    PLINTH_OPEN_STREAMS: "4",
    PLINTH_IN_FLIGHT_BYTES: `${32 * 2 ** 20}`,
  });
  const [busy, other] = [await newSite(server.address), await newSite(server.address)];
  /** Opens calls that never finish their requests, until all but `admitted` are refused. */
  async function stall(path, count, admitted, start = Buffer.alloc(0)) {
    const calls = Array.from({ length: count }, () => openCall(busy, `/plinth.v1.${path}`));
    for (const { stream } of calls) stream.write(start);
    const ends = [];
    for (const { outcome } of calls) outcome.catch(({ reason }) => ends.push(reason));
    await expect.poll(() => ends).toEqual(Array(count - admitted).fill("ERROR_REASON_OVERLOADED"));
    return () => calls.map(({ stream }) => stream.session?.destroy());
  }

  await stall("ImageOps/Transform", 5, 3, prefix(8 * 2 ** 20));
  await other.sites.setSiteConfig({ config: { text: "x".repeat(100_000) } });
  await stall("ObjectStore/Watch", 10, 3);
  const hangUp = await stall("Sites/GetSite", 20, 3);
  expect((await refused(busy.sites.getCaller({}), "OVERLOADED")).retryAfterMs).toBeGreaterThan(0);
  expect((await other.sites.getCaller({})).site).toBe(other.site);
  hangUp();
  await expect.poll(() => busy.sites.getCaller({})).toMatchObject({ site: busy.site });
});

test("calls without a valid key keep out neither a health check nor a site", async () => {
  const { address, root } = await ownServer({
    PLINTH_OPEN_CALLS: "8",
    PLINTH_OPEN_STREAMS: "400",
    PLINTH_DATABASE_CONNECTIONS: "1",
    PLINTH_DATABASE_QUEUE: "20",
  });
  const check = "/grpc.health.v1.Health/Check";
  const ends = [];
  for (let n = 0; n < 10; n++) openCall({ address }, check).outcome.catch(({ reason }) => ends.push(reason));
  await expect.poll(() => ends).toEqual(Array(8).fill("ERROR_REASON_OVERLOADED"));
  // This is the encoded response SERVING.
  expect([...(await rawCall({ address }, check, "")).body]).toEqual([8, 1]);
  const keyed = flood(6, () => root.sites.getSite({}));
  await keyed.done;
  expect(keyed.tally("OK")).toBe(6);

  const { key } = await newKey(root, ["objects:read"]);
  const keys = Array.from({ length: 200 }, (_, n) => (n === 150 ? key : `plinth_${n}`));
  const callers = keys.map((one) => client({ address, key: one }));
  const mixed = flood(200, (n) => callers[n].sites.getCaller({}));
  await mixed.done;
  expect([mixed.tally("OK"), mixed.tally("ERROR_REASON_API_KEY_INVALID")]).toEqual([1, 199]);
});
