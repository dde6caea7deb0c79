import { expect, onTestFinished, test, vi } from "vitest";
import { backoffMs, retry } from "../../server/dist/lib/concurrency/backoff.js";

test("delays double up to the maximum, and jitter takes up to its share off", () => {
  const backoff = { firstMs: 200, maxMs: 5000 };
  expect([1, 2, 3, 10, 5000].map((failures) => backoffMs(backoff, failures))).toEqual([200, 400, 800, 5000, 5000]);
  const random = vi.spyOn(Math, "random").mockReturnValueOnce(0).mockReturnValueOnce(1);
  onTestFinished(() => random.mockRestore());
  expect([1, 1].map((failures) => backoffMs({ ...backoff, jitter: 0.5 }, failures))).toEqual([200, 100]);
});

test("an attempt is repeated until it succeeds, or until there is no further delay", async () => {
  const failingTwice = () => vi.fn().mockRejectedValueOnce("first").mockRejectedValueOnce("second").mockReturnValue(3);
  const upTo = (attempts) => (_, failures) => (failures < attempts ? 0 : undefined);
  expect(await retry(failingTwice(), upTo(3))).toBe(3);
  await expect(retry(failingTwice(), upTo(2))).rejects.toBe("second");
});

test("the signal ends a wait", async () => {
  const attempt = vi.fn().mockRejectedValue("away");
  await expect(retry(attempt, () => 60_000, AbortSignal.abort())).rejects.toMatchObject({ name: "AbortError" });
  expect(attempt).toHaveBeenCalledOnce();
});
