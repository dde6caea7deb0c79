import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { FairShareQuota } from "../../../server/src/platform/queue/fair-share-quota.ts";
import { Semaphore } from "../../../server/src/platform/queue/semaphore.ts";

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Asks for a permit for each site named, and returns who got one, in order, and who was refused. */
async function serve(size, sites) {
  const semaphore = new Semaphore({ what: "tasks", ...size });
  const [served, refused] = [[], []];
  const work = (site) => served.push(site) && settle();
  await Promise.all(
    [...sites].map((site) => semaphore.run(Number(site), () => work(site)).catch(() => refused.push(site))),
  );
  return [served.join(""), refused.sort().join("")];
}

test("sites are served round-robin, however many one has waiting", async () => {
  expect(await serve({ permits: 1 }, "111112233")).toEqual(["123123111", ""]);
});

test("a full queue costs the longest queue its newest waiters", async () => {
  expect(await serve({ permits: 1, maxWaiting: 4 }, "111111222")).toEqual(["12121", "1112"]);
});

test("a site at its own bound leaves the free permits to others", async () => {
  expect(await serve({ permits: 3, permitsPerKey: 2 }, "11112")).toEqual(["11211", ""]);
});

test("text keys are bounded and served like sites, and an aborted caller gets no free permit", async () => {
  const semaphore = new Semaphore({ permits: 2, permitsPerKey: 1, what: "URLs" });
  await expect(semaphore.acquire("a", AbortSignal.abort("gone"))).rejects.toBe("gone");
  await semaphore.acquire("a");
  expect(await Promise.race(["a", "b"].map((key) => semaphore.acquire(key).then(() => key)))).toBe("b");
});

test("a free permit goes to the site that holds the fewest", async () => {
  const semaphore = new Semaphore({ permits: 3, what: "tasks" });
  const [, , release] = await Promise.all([1, 1, 3].map((site) => semaphore.acquire(site)));
  const waits = [1, 2].map((site) => semaphore.acquire(site).then(() => site));
  release();
  expect(await Promise.race(waits)).toBe(2);
});

test("a wait ends with its call, or when it has lasted too long", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const semaphore = new Semaphore({ permits: 1, maxWaitMs: 1000, what: "tasks" });
  const release = await semaphore.acquire(1);
  const owner = new AbortController();
  const waits = Promise.allSettled([semaphore.acquire(2, owner.signal), semaphore.acquire(3)]);
  owner.abort({ reason: "cancelled" });
  vi.advanceTimersByTime(1000);
  expect((await waits).map(({ reason }) => reason.reason)).toEqual(["cancelled", "OVERLOADED"]);
  release();
  expect(await semaphore.run(4, async () => "free again")).toBe("free again");
});

test("whatever comes and goes, the bounds hold and no permit is idle while a site could use it", async () => {
  const step = fc.tuple(fc.constantFrom("acquire", "acquire", "release", "cancel"), fc.nat(50));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: "max" }), async (steps) => {
    const semaphore = new Semaphore({ permits: 3, permitsPerKey: 2, maxWaiting: 4, what: "tasks" });
    const [holders, waiters] = [new Set(), new Set()];
    const pick = (set, n) => [...set][n % set.size];
    const heldBy = (site) => [...holders].filter((one) => one.site === site).length;
    for (const [action, n] of steps) {
      if (action === "acquire") {
        const one = Object.assign(new AbortController(), { site: n % 3 });
        waiters.add(one);
        const entered = semaphore
          .acquire(one.site, one.signal)
          .then((release) => holders.add(Object.assign(one, { release })));
        void entered.catch(() => {}).then(() => waiters.delete(one));
      } else if (action === "cancel") pick(waiters, n)?.abort();
      else if (holders.size) {
        const one = pick(holders, n);
        holders.delete(one);
        one.release();
      }
      await settle();
      expect(holders.size).toBeLessThanOrEqual(3);
      expect(waiters.size).toBeLessThanOrEqual(4);
      expect(Math.max(...[0, 1, 2].map(heldBy))).toBeLessThanOrEqual(2);
      for (const { site } of waiters) expect(holders.size === 3 || heldBy(site) === 2).toBe(true);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test("each site that fills its quota leaves some for the next", () => {
  const quota = new FairShareQuota(1000);
  const fill = (site) => {
    let taken = 0;
    for (; quota.hasCapacity(site); taken++) quota.add(site, 1);
    return taken;
  };
  expect([1, 2, 3].map(fill)).toEqual([750, 187, 47]);
  quota.add(1, -750);
  expect(fill(4)).toBe(574);
});
