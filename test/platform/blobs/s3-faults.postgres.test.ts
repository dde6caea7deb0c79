import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { StartupError } from "../../../server/dist/api/errors.js";
import { filesUnder, s3Url, storedFiles } from "../../support/plinth.ts";
import { answer, cut, faultyS3, hang, newStore, pass, readAll, reset, stall } from "./support.ts";

const unavailable = { reason: "STORAGE_UNAVAILABLE" };
const bytes = randomBytes(5 * 2 ** 20);

async function faultyStore(env = {}) {
  const s3 = await faultyS3();
  const store = await newStore({ ...s3.settings, ...env });
  await store.write("a", bytes);
  s3.requests.length = 0;
  return { s3, store };
}

describe.skipIf(!s3Url)("on S3", () => {
  test("passing faults are ridden out, and a read goes on where it was cut", async () => {
    const { s3, store } = await faultyStore();
    s3.faults = [answer(503, "SlowDown"), reset, answer(429, "TooManyRequests")];
    await store.write("b", bytes);
    s3.faults = [pass, cut, answer(500, "InternalError")];
    s3.requests.length = 0;
    expect((await readAll(store, "b")).equals(bytes)).toBe(true);
    expect(s3.requests.filter(({ headers }) => headers.range.startsWith("bytes=0-"))).toHaveLength(1);
    s3.faults = [reset];
    await store.remove("b");
    expect(await store.read("b", 0, 1)).toBeUndefined();
  });

  test("bytes that are damaged on the way are not stored", async () => {
    const { s3, store } = await faultyStore();
    s3.always = (request) => {
      request.body[3] ^= 1;
      return pass(request);
    };
    await expect(store.write("b", Buffer.from("damaged"))).rejects.toMatchObject({ cause: { code: "BadDigest" } });
    expect((await storedFiles(store.settings)).map(({ key }) => key)).toEqual(["a"]);
  });

  test("a cut download is neither lent nor kept, and a cut stream fails", async () => {
    const { s3, store } = await faultyStore();
    Object.assign(s3, { faults: [pass], always: cut });
    await expect(store.borrow("a")).rejects.toMatchObject(unavailable);
    expect(filesUnder(join(store.settings.PLINTH_DATA_DIR, "copies"))).toEqual([]);
    s3.faults = [pass];
    await expect(buffer(await store.read("a", 0, bytes.length))).rejects.toMatchObject(unavailable);
    s3.always = undefined;
    expect(readFileSync((await store.borrow("a")).path).equals(bytes)).toBe(true);
  });

  test("when S3 hangs, few requests go out, and all that wait fail with them", async () => {
    const { s3, store } = await faultyStore({ PLINTH_S3_TIMEOUT_SECONDS: "1", PLINTH_S3_REQUESTS: "2" });
    s3.always = (request) => (request.headers.range === "bytes=0-999" ? stall(request) : hang());
    const calls = [store.read("a", 0, 1000), store.read("a", 0, 1000)];
    for (let index = 0; index < 50; index++) calls.push(store.write(`b${index}`, Buffer.from("b")), store.remove("c"));
    for (const { reason } of await Promise.allSettled(calls))
      expect(reason).toMatchObject({ ...unavailable, cause: { kind: "timeout" } });
    // Two uploads and two reads, each tried twice.
    expect(s3.requests).toHaveLength(8);
    s3.always = undefined;
    expect(await readAll(store, "a", 0, 9)).toEqual(bytes.subarray(0, 9));
  });

  test("readers that dawdle hold up nobody", async () => {
    const { store } = await faultyStore({ PLINTH_S3_REQUESTS: "1" });
    const idle = await store.read("a", 0, bytes.length);
    expect((await readAll(store, "a")).equals(bytes)).toBe(true);
    expect((await buffer(idle)).equals(bytes)).toBe(true);
  });

  test("a refusal is not repeated, a redirect not followed, and only a missing key is a missing file", async () => {
    const { s3, store } = await faultyStore();
    const moved = answer(307, "TemporaryRedirect", { location: `${s3.settings.PLINTH_S3_URL}/a` });
    for (const fault of [answer(403, "AccessDenied"), answer(404, "NoSuchBucket"), moved]) {
      s3.faults = [fault];
      await expect(store.read("a", 0, 1)).rejects.toMatchObject(unavailable);
    }
    expect(s3.requests).toHaveLength(3);
  });

  test("an answer with the wrong range is not passed on", async () => {
    const { s3, store } = await faultyStore();
    for (const range of ["bytes=0-9", "bytes=0-"]) {
      s3.always = (request) => {
        request.headers.range = range;
        return pass(request);
      };
      await expect(store.read("a", 10, 20)).rejects.toMatchObject(unavailable);
    }
  });

  test.each([
    ["bucket", { PLINTH_S3_URL: `${s3Url}-mistyped/prefix` }, /NoSuchBucket.*PLINTH_S3_URL/],
    ["URL, without a bucket", { PLINTH_S3_URL: s3Url?.replace(/\/\w+$/, "") }, /NoSuchBucket.*PLINTH_S3_URL/],
    ["key", { PLINTH_S3_ACCESS_KEY_ID: "unknown" }, /InvalidAccessKeyId.*PLINTH_S3_ACCESS_KEY_ID/],
    ["secret", { PLINTH_S3_SECRET_ACCESS_KEY: "wrong" }, /SignatureDoesNotMatch.*PLINTH_S3_SECRET_ACCESS_KEY/],
  ])("a wrong %s stops the start", async (_, env, message) => {
    const error = await newStore(env).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StartupError);
    expect(error.message).toMatch(message);
  });

  test("a key that may only read stops the start; an S3 that is away is a warning", async () => {
    const s3 = await faultyS3();
    s3.faults = [pass, answer(403, "AccessDenied")];
    await expect(newStore(s3.settings)).rejects.toThrow(/PUT .* AccessDenied.*must be allowed/);
    const warnings = [];
    for (const fault of [reset, answer(503, "ServiceUnavailable")]) {
      s3.faults = [fault];
      await newStore(s3.settings, { warn: (_, message) => warnings.push(message) });
    }
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining("S3 is unavailable")));
  });

  test("the region and the session token are signed, and no error repeats a credential", async () => {
    const s3 = await faultyS3();
    s3.always = answer(400, "ExpiredToken");
    const env = { ...s3.settings, PLINTH_S3_REGION: "eu-west-3", PLINTH_S3_SESSION_TOKEN: "the-session-token" };
    const errors = [await newStore(env).catch((error) => error)];
    expect(errors[0].message).toContain("PLINTH_S3_SESSION_TOKEN");
    expect(s3.requests[0].headers).toMatchObject({
      authorization: expect.stringMatching(/\/eu-west-3\/s3\/.*x-amz-security-token/),
      "x-amz-security-token": "the-session-token",
    });
    s3.faults = [reset];
    errors.push(await (await newStore(env)).remove("a").catch((error) => error));
    expect(errors[1]).toMatchObject(unavailable);
    expect(inspect(errors, { depth: 9 })).not.toMatch(/the-session-token|of-the-tests|Signature=/);
  });
});
