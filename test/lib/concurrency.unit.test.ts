import { expect, test, vi } from "vitest";
import { KeyedMutex } from "../../server/dist/lib/concurrency/keyed-mutex.js";
import { TtlCache } from "../../server/dist/lib/ttl-cache.js";
import { SingleFlight } from "../../server/dist/platform/queue/single-flight.js";

test("callers share a flight, but not one that began before a change", async () => {
  const flights = new SingleFlight();
  let count = 0;
  const join = () => flights.join("key", async () => ++count);
  const early = [join(), join()];
  flights.invalidateAll();
  expect(await Promise.all([...early, join()])).toEqual([1, 1, 2]);
  expect(await join()).toBe(3);
});

test("a TTL cache remembers what was found, and neither a miss nor a failure", async () => {
  const cache = new TtlCache();
  const load = vi.fn().mockResolvedValueOnce(undefined).mockRejectedValueOnce("away").mockResolvedValue("found");
  const outcomes = [];
  for (let time = 0; time < 4; time++) outcomes.push(await cache.get("key", load).catch((error) => error));
  expect(outcomes).toEqual([undefined, "away", "found", "found"]);
  expect(load).toHaveBeenCalledTimes(3);
});

test("a key's work runs one at a time, also after one has failed, and other keys do not wait", async () => {
  const mutex = new KeyedMutex();
  const started = [];
  let fail = () => {};
  const first = mutex.run(
    "a",
    () =>
      new Promise((_, reject) => {
        fail = reject;
      }),
  );
  const second = mutex.run("a", async () => started.push("a"));
  await mutex.run("b", async () => started.push("b"));
  expect(started).toEqual(["b"]);
  fail("failed");
  await Promise.allSettled([first, second]);
  expect(started).toEqual(["b", "a"]);
});

test("a flight is aborted only when its last caller has left, and is not joined after that", async () => {
  const flights = new SingleFlight();
  const signals = [];
  const work = (signal) => new Promise(() => signals.push(signal));
  const callers = [new AbortController(), new AbortController()];
  const [first, second] = callers.map(({ signal }) => flights.join("key", work, signal));
  callers[0].abort("first left");
  await expect(first).rejects.toBe("first left");
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  callers[1].abort("second left");
  await expect(second).rejects.toBe("second left");
  void flights.join("key", work);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
});
