// The feed over a log in memory, which counts its queries and can fail.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { seededRandom } from "../../../scripts/bench/measure.mjs";
import { overloaded } from "../../../server/src/api/errors.ts";
import { Feed } from "../../../server/src/platform/feed/feed.ts";
import { SegmentCache } from "../../../server/src/platform/feed/segment-cache.ts";

const SITE = 1;
const BATCH = 20;

function newFeed({ cacheBytes = undefined, beforeQuery = async (_kind) => {} } = {}) {
  const log = { events: [], epoch: "a", head: 0, revision: 0, prunedThrough: 0, polls: 0, reads: 0, exists: true };
  const feed = new Feed(
    {
      async states() {
        log.polls++;
        await beforeQuery("states");
        return log.exists ? [{ ...log, siteId: SITE }] : [];
      },
      async read(_, after, until) {
        log.reads++;
        const through = Math.min(until, after + BATCH);
        const events = log.events.filter(({ position }) => position > after && position <= through);
        await beforeQuery("read");
        return { events, through };
      },
    },
    new SegmentCache(cacheBytes),
  );
  const ending = new AbortController();
  onTestFinished(() => ending.abort());
  return {
    log,
    append(...topics) {
      for (const topic of topics) log.events.push({ position: ++log.head, bytes: 1000, topics: ["all", topic] });
      feed.notify(SITE);
    },
    erase(position) {
      log.events = log.events.filter((event) => event.position !== position);
      log.revision++;
    },
    /** Gives the function that takes the next step, once the subscription has started. */
    async subscribe(topic, { after = undefined, ...more } = {}) {
      const start = ({ head }) => after ?? head;
      const steps = feed.subscribe(SITE, { topic, signal: AbortSignal.any([ending.signal]), start, ...more });
      const iterator = steps[Symbol.asyncIterator]();
      await iterator.next();
      return async () => (await iterator.next()).value;
    },
  };
}

const times = (length, make) => Array.from({ length }, (_, at) => make(at));

test("10,000 subscribers share each query, and an event wakes only those of its topic", async () => {
  const { log, append, subscribe } = newFeed();
  append(...times(2 * BATCH, () => "other"));
  const woken = new Set();
  const steps = await Promise.all(
    times(10_000, (at) => subscribe(`t${at}`, { after: (at * 7) % log.head, check: () => woken.add(at) })),
  );
  const next = steps.map((step) => step());
  await sleep(0);
  expect(log.reads).toBe(2);
  expect(log.polls).toBeLessThan(5);

  woken.clear();
  append("other", "t77", "other");
  expect(await next[77]).toMatchObject({ position: 2 * BATCH + 2 });
  expect([...woken]).toEqual([77]);
  expect(log.reads).toBe(3);
});

test("a heartbeat gives the position that the log has reached, with no read", async () => {
  const { log, append, subscribe } = newFeed();
  const steps = await Promise.all(times(100, () => subscribe("quiet", { heartbeatMs: 30 })));
  append("other", "other");
  await Promise.all(
    steps.map(async (step) => {
      while ((await step()).position < 2);
      expect(await step()).toEqual({ position: 2, event: undefined });
    }),
  );
  expect(log.reads).toBe(1);
});

test.each([1, 2, 3])(
  "no gap or repeat with a tiny cache, slow subscribers and a busy database: seed %d",
  async (seed) => {
    const random = seededRandom(seed);
    let failures = 6;
    const { log, append, subscribe } = newFeed({
      cacheBytes: 60_000,
      async beforeQuery() {
        await sleep(random(3));
        if (random(5) === 0 && failures-- > 0) throw overloaded("the test says so");
      },
    });
    const topics = ["a", "b", "c"];
    const appendSome = (count) => append(...times(count, () => topics[random(3)]));
    appendSome(100);
    const followers = times(20, async () => {
      const [topic, after, isSlow] = [[...topics, "all"][random(4)], random(100), random(2)];
      await sleep(random(200));
      const step = await subscribe(topic, { after, accepts: ({ position }) => position % 5 > 0 || position > 400 });
      const seen = [];
      while (!(seen.at(-1) > 400)) {
        seen.push((await step()).event.position);
        if (isSlow) await sleep(random(3));
      }
      const wanted = log.events.filter((event) => event.topics.includes(topic) && event.position > after);
      const positions = wanted.map(({ position }) => position);
      expect(seen).toEqual([...positions.filter((one) => one <= 400 && one % 5), positions.find((one) => one > 400)]);
    });
    for (let round = 0; round < 30; round++) await sleep(random(20), appendSome(10));
    append(...topics);
    await Promise.all(followers);
  },
);

test("the cache is bounded: what it has evicted is read again", async () => {
  for (const [cacheBytes, reads] of [
    [10_000_000, 25],
    [300_000, 50],
  ]) {
    const { log, append, subscribe } = newFeed({ cacheBytes });
    append(...times(25 * BATCH - 1, () => "other"), "last");
    for (let pass = 0; pass < 2; pass++) await (await subscribe("last", { after: 0 }))();
    expect(log.reads).toBe(reads);
  }
});

test("a read that an erasure overtakes is not kept for others", async () => {
  let release = () => {};
  const held = new Promise((resolve) => {
    release = resolve;
  });
  const { log, append, erase, subscribe } = newFeed({ beforeQuery: (kind) => kind === "read" && held });
  append("a", "a", "a");
  const early = await subscribe("a", { after: 0 });
  const first = early();
  await expect.poll(() => log.reads).toBe(1);
  erase(2);
  const second = (await subscribe("a", { after: 1 }))();
  release();
  expect([await first, await early(), await second].map(({ position }) => position)).toEqual([1, 3, 3]);
});

test("idle subscribers learn that their log was replaced, or their site deleted", async () => {
  const { log, subscribe } = newFeed();
  const replaced = await subscribe("a", { check: ({ epoch }) => expect(epoch, "the epoch").toBe("a") });
  const deleted = (await subscribe("a"))();
  log.epoch = "b";
  await expect(replaced()).rejects.toThrow("the epoch");
  log.exists = false;
  await expect(deleted).rejects.toThrow("the site has been deleted");
});
