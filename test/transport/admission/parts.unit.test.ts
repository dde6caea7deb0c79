import { expect, test, vi } from "vitest";
import { Status } from "../../../sdk/dist/gen/google/rpc/status.js";
import { PlinthError } from "../../../server/dist/api/errors.js";
import { expandScopes } from "../../../server/dist/api/scopes.js";
import { ConcurrencyLimiter } from "../../../server/dist/transport/admission/concurrency-limiter.js";
import { InFlightBytes, MessageReservations } from "../../../server/dist/transport/admission/in-flight-bytes.js";
import { toStatus } from "../../../server/dist/transport/admission/status.js";
import { Health } from "../../../server/dist/transport/health.js";

test("a server that begins to stop during a probe is not ready", async () => {
  const health = new Health([], async () => true);
  const probe = health.isReady();
  health.drain();
  expect(await probe).toBe(false);
});

test("a health watcher is told of each change once", async () => {
  let answers = true;
  const health = new Health([], async () => answers);
  const { signal } = new AbortController();
  const watch = health.handlers().watch({ service: "" }, { signal });
  const next = async () => (await watch.next()).value.status;
  expect(await next()).toBe("SERVING");
  for (answers of [true, false, false, true]) await health.isReady();
  health.drain();
  expect([await next(), await next(), await next()]).toEqual(["NOT_SERVING", "SERVING", "NOT_SERVING"]);
  await watch.return();
});

test("the oldest call without a key makes way for the newest, and streams are counted apart", () => {
  const limiter = new ConcurrencyLimiter({ openCalls: 8, openStreams: 8 });
  const [stream, ...calls] = Array.from({ length: 5 }, () => ({ fail: vi.fn() }));
  limiter.acquireKeyless(stream, true);
  limiter.acquireKeyless(calls[0], false)();
  for (const call of calls.slice(1)) limiter.acquireKeyless(call, false);
  const reasons = [stream, ...calls].map(({ fail }) => fail.mock.calls[0]?.[0].reason);
  expect(reasons).toEqual([undefined, undefined, "OVERLOADED", undefined, undefined]);
});

test("an error's details fit the trailers, however long its values", () => {
  const long = "é".repeat(10_000);
  const status = toStatus(new PlinthError("NOT_FOUND", long, { name: long }));
  expect(Status.encode(status).finish().length).toBeLessThan(2000);
});

test.each([
  ["identity:login", []],
  ["identity:recover", ["identity:login"]],
  ["content:preview", ["content:read"]],
  ["content:write", ["content:read", "content:preview"]],
  ["images:fetch", ["images:use"]],
  ["site:admin", []],
])("the scope %s includes %j, and no more", (scope, included) => {
  expect([...expandScopes([scope])]).toEqual([...included, scope]);
});

test("a small message passes though no capacity is left, and releases what it reserved", () => {
  const inFlight = new InFlightBytes(100);
  const fail = vi.fn();
  const reservations = new MessageReservations(
    inFlight,
    { upload_seconds: 60 },
    { sizeLimit: { bytes: 2 ** 20 }, fail },
  );
  reservations.announce(16 * 1024);
  expect(fail).not.toHaveBeenCalled();
  reservations.announce(16 * 1024 + 1);
  expect(fail.mock.calls).toMatchObject([[{ reason: "OVERLOADED" }]]);
  reservations.releaseAll();
  expect(inFlight.used).toBe(0);
});
