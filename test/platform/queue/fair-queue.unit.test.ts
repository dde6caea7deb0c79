import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { FairQueue } from "../../../server/src/platform/queue/fair-queue.ts";
import { FairShareQuota } from "../../../server/src/platform/queue/fair-share-quota.ts";

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Asks for a place for each site named, and gives who got one, in order, and who was refused. */
async function serve(size, sites) {
  const queue = new FairQueue({ what: "jobs", ...size });
  const [served, refused] = [[], []];
  const work = (site) => served.push(site) && settle();
  await Promise.all(
    [...sites].map((site) => queue.run(Number(site), () => work(site)).catch(() => refused.push(site))),
  );
  return [served.join(""), refused.sort().join("")];
}

test("sites take turns, however many one has waiting", async () => {
  expect(await serve({ places: 1 }, "111112233")).toEqual(["123123111", ""]);
});

test("a full queue costs the longest line its newest waiters", async () => {
  expect(await serve({ places: 1, maxWaiting: 4 }, "111111222")).toEqual(["12121", "1112"]);
});

test("a site at its own bound leaves the free places to others", async () => {
  expect(await serve({ places: 3, placesForSite: 2 }, "11112")).toEqual(["11211", ""]);
});

test("a free place goes to the site that holds the fewest", async () => {
  const queue = new FairQueue({ places: 3, what: "jobs" });
  const [, , leave] = await Promise.all([1, 1, 3].map((site) => queue.take(site)));
  const waits = [1, 2].map((site) => queue.take(site).then(() => site));
  leave();
  expect(await Promise.race(waits)).toBe(2);
});

test("a wait ends with its call, or when it has lasted too long", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const queue = new FairQueue({ places: 1, maxWaitMs: 1000, what: "jobs" });
  const leave = await queue.take(1);
  const owner = new AbortController();
  const waits = Promise.allSettled([queue.take(2, owner), queue.take(3)]);
  owner.abort({ reason: "cancelled" });
  vi.advanceTimersByTime(1000);
  expect((await waits).map(({ reason }) => reason.reason)).toEqual(["cancelled", "OVERLOADED"]);
  leave();
  expect(await queue.run(4, async () => "free again")).toBe("free again");
});

test("whatever comes and goes, the bounds hold and no place is idle while a site could use it", async () => {
  const step = fc.tuple(fc.constantFrom("take", "take", "leave", "cancel"), fc.nat(50));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: "max" }), async (steps) => {
    const queue = new FairQueue({ places: 3, placesForSite: 2, maxWaiting: 4, what: "jobs" });
    const [holders, waiters] = [new Set(), new Set()];
    const pick = (set, n) => [...set][n % set.size];
    const heldBy = (site) => [...holders].filter((one) => one.site === site).length;
    for (const [action, n] of steps) {
      if (action === "take") {
        const one = Object.assign(new AbortController(), { site: n % 3 });
        waiters.add(one);
        const entered = queue.take(one.site, one).then((leave) => holders.add(Object.assign(one, { leave })));
        void entered.catch(() => {}).then(() => waiters.delete(one));
      } else if (action === "cancel") pick(waiters, n)?.abort();
      else if (holders.size) {
        const one = pick(holders, n);
        holders.delete(one);
        one.leave();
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

test("each site that fills its allotment leaves some for the next", () => {
  const allotment = new FairShareQuota(1000);
  const fill = (site) => {
    let taken = 0;
    for (; allotment.hasRoom(site); taken++) allotment.add(site, 1);
    return taken;
  };
  expect([1, 2, 3].map(fill)).toEqual([750, 187, 47]);
  allotment.add(1, -750);
  expect(fill(4)).toBe(574);
});
