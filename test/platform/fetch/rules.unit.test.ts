import { expect, test, vi } from "vitest";
import { FetchFailure } from "../../../server/src/platform/fetch/failure.ts";
import { Resolver } from "../../../server/src/platform/fetch/resolver.ts";
import { freshSeconds, retryAfterMs } from "../../../server/src/platform/fetch/response-headers.ts";
import { withRetries } from "../../../server/src/platform/fetch/retries.ts";
import { readFetchSettings } from "../../../server/src/platform/fetch/settings.ts";
import { SettingsReader } from "../../../server/src/platform/settings/reader.ts";

const NOW = Date.UTC(2020, 0, 1);
const at = (seconds) => new Date(NOW + seconds * 1000).toUTCString();

test.each([
  [{}, undefined],
  [{ "cache-control": "public" }, undefined],
  [{ "cache-control": "public, Max-Age=60", expires: at(5) }, 60],
  [{ "cache-control": ['max-age="60"', "s-maxage=90"], age: "20" }, 70],
  [{ "cache-control": "max-age=60", age: "100" }, 0],
  [{ "cache-control": "max-age=60, no-cache" }, 0],
  [{ "cache-control": "no-store" }, 0],
  [{ "cache-control": "max-age=soon" }, 0],
  [{ "cache-control": `max-age=${"9".repeat(400)}` }, 2 ** 31],
  [{ expires: at(50) }, 50],
  [{ expires: "Wed Jan  1 00:00:50 2020" }, 50],
  [{ expires: at(50), date: at(-50) }, 100],
  [{ expires: "3000" }, 0],
])("%j is fresh for %s s", (headers, seconds) => {
  expect(freshSeconds(headers, NOW)).toBe(seconds);
});

test("Retry-After is seconds or a date", () => {
  const waits = ["2", at(3), at(-3), "soon"].map((value) => retryAfterMs({ "retry-after": value }, NOW));
  expect(waits).toEqual([2000, 3000, 0, undefined]);
});

test("a retry waits as long as the origin asks, so it is dropped if that is over 5 s or past the deadline", async () => {
  const attempts = async (retryAfterMs, timeoutMs) => {
    const attempt = vi.fn().mockRejectedValue(new FetchFailure("busy", true, { retryAfterMs }));
    await expect(withRetries(1, timeoutMs, undefined, attempt)).rejects.toThrow("busy");
    return attempt.mock.calls.length;
  };
  expect([await attempts(0, 2000), await attempts(2000, 2000), await attempts(6000, 60_000)]).toEqual([2, 1, 1]);
});

test.each([
  ["PLINTH_FETCH_ALLOW", "10.0.0.0/8, 10.0.0.0/40"],
  ["PLINTH_FETCH_NO_PROXY", "http://me:hunter2@proxy"],
  ["PLINTH_FETCH_PROXY", "socks5://me:hunter2@proxy"],
  ["PLINTH_FETCH_PROXY", "me:hunter2@proxy:3128"],
  ["PLINTH_FETCH_PROXY", "http://me:1/hunter2@proxy"],
  ["PLINTH_FETCH_PROXY_BY", "guess"],
  ["PLINTH_FETCH_USER_AGENT", "a\nb"],
  ["PLINTH_FETCH_ATTEMPTS", "0"],
])("%s=%j is refused by name, without its secret", (name, value) => {
  const reader = new SettingsReader({ [name]: value });
  readFetchSettings(reader);
  expect(reader.problems).toEqual([expect.stringContaining(name)]);
  expect(reader.problems[0]).not.toContain("hunter2");
});

test("a slow resolver holds a bounded number of threads, even for callers who have gone", async () => {
  const asked = [];
  const resolver = new Resolver((name) => new Promise((answer) => asked.push({ name, answer })), 2, 10);
  const names = () => asked.map(({ name }) => name);
  const leaving = new AbortController();
  const gone = ["a", "a", "b", "c"].map((name) => resolver.resolve(name, leaving.signal).catch((reason) => reason));
  const staying = ["d", "d"].map((name) => resolver.resolve(name, new AbortController().signal));
  leaving.abort("gone");
  expect(await Promise.all(gone)).toEqual(["gone", "gone", "gone", "gone"]);
  expect(names()).toEqual(["a", "b"]);
  asked[0].answer([]);
  await expect.poll(names).toEqual(["a", "b", "d"]);
  asked[2].answer(["answer"]);
  expect(await Promise.all(staying)).toEqual([["answer"], ["answer"]]);
  expect(names()).toEqual(["a", "b", "d"]);
});
