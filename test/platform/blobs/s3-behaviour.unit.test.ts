import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { newFolder } from "../../support/plinth.ts";
import { mockS3 } from "./mock-s3.ts";
import { newStore } from "./support.ts";

const small = Buffer.from("small");
const large = randomBytes(3 * 2 ** 20);
const never = () => new Promise(() => {});

async function open(options, env) {
  const [s3, warnings] = [await mockS3(options), []];
  const log = { warn: (_, message) => warnings.push(message) };
  const store = await newStore({ ...s3.settings, PLINTH_S3_TIMEOUT_SECONDS: "1", ...env }, log);
  s3.requests.length = 0;
  return { s3, store, warnings };
}

describe("an upload", () => {
  test("that flows steadily may outlast the time-out, from memory or from a file", async () => {
    const { s3, store } = await open();
    s3.readBody = async (request) => {
      const chunks = [];
      for await (const chunk of request) {
        chunks.push(chunk);
        await sleep(chunk.length / 1000);
      }
      return Buffer.concat(chunks);
    };
    const path = join(newFolder(), "large");
    writeFileSync(path, large);
    await Promise.all([store.write("memory", large), store.write("file", { path, size: large.length })]);
    for (const key of ["memory", "file"]) expect(s3.versions.get(key)[0].bytes.equals(large)).toBe(true);
    expect(s3.requests.filter(({ method }) => method === "PUT")).toHaveLength(2);
  });

  test("to a silent store is given up", { timeout: 30_000 }, async () => {
    const { s3, store } = await open();
    s3.readBody = never;
    await expect(store.write("a", large)).rejects.toMatchObject({ cause: { kind: "timeout" } });
  });
});

describe("SlowDown", () => {
  const writeAll = async (store, keys) =>
    (await Promise.allSettled(keys.map((key) => store.write(key, small)))).map(({ status }) => status);

  test("is waited out for longer than other faults", async () => {
    const { s3, store } = await open({}, { PLINTH_S3_REQUESTS: "1", PLINTH_S3_TIMEOUT_SECONDS: "20" });
    s3.intercept = () => s3.requests.length <= 4 && [503, "SlowDown"];
    expect(await writeAll(store, ["a", "b", "c"])).toEqual(Array(3).fill("fulfilled"));
  });

  test("for one key fails none of the requests behind it", async () => {
    const { s3, store } = await open({}, { PLINTH_S3_REQUESTS: "1" });
    s3.intercept = ({ key }) => key === "hot" && [503, "SlowDown"];
    expect(await writeAll(store, ["hot", "b", "c"])).toEqual(["rejected", "fulfilled", "fulfilled"]);
  });

  test("without end gives each waiting request one attempt", async () => {
    const { s3, store } = await open({}, { PLINTH_S3_REQUESTS: "1" });
    s3.intercept = () => [429, "TooManyRequests"];
    expect(await writeAll(store, ["a", "b", "c"])).toEqual(Array(3).fill("rejected"));
    expect(s3.requests.map(({ key }) => key).join("")).toMatch(/^a+bc$/);
  });
});

test("one key's errors do not fail the queue while other requests succeed", async () => {
  const { s3, store } = await open({}, { PLINTH_S3_REQUESTS: "2", PLINTH_S3_TIMEOUT_SECONDS: "20" });
  const gate = { isOpen: false };
  s3.intercept = async ({ key }) => {
    if (key === "broken") return [500, "InternalError"];
    while (key === "slow" && !gate.isOpen) await sleep(10);
  };
  const [broken, ...others] = ["broken", "quick", "slow", "waiting"].map((key) => store.write(key, small));
  const rest = Promise.allSettled(others);
  await expect(broken).rejects.toMatchObject({ cause: { status: 500 } });
  gate.isOpen = true;
  expect((await rest).map(({ status }) => status)).toEqual(Array(3).fill("fulfilled"));
});

describe("a deletion", () => {
  test("from a versioned bucket leaves no version and no marker, nor does the check at start", async () => {
    const { s3, store, warnings } = await open({ isVersioned: true });
    // A repeated upload leaves two versions, and a repeated deletion a marker of its own.
    for (const key of ["a", "a", "kept"]) await store.write(key, small);
    s3.versions.get("a").push({ id: "earlier-marker" });
    await store.remove("a");
    await store.remove("missing");
    expect([[...s3.versions.keys()], warnings]).toEqual([["kept"], []]);
  });

  test.each([
    ["the key may not delete versions", () => true],
    ["the version is locked", (id, version) => id === version.id],
  ])("still hides the file if %s, and warns once", async (_, isRefused) => {
    const { s3, store, warnings } = await open({ isVersioned: true });
    for (const key of ["a", "b"]) await store.write(key, small);
    s3.intercept = ({ key, id }) => id && isRefused(id, s3.versions.get(key)[0]) && [403, "AccessDenied"];
    for (const key of ["a", "b"]) {
      await store.remove(key);
      expect(s3.versions.get(key).map(({ bytes }) => bytes)).toEqual([small, undefined]);
    }
    expect(warnings).toEqual([expect.stringContaining("s3:DeleteObjectVersion")]);
  });

  test("from a bucket without versions is one request", async () => {
    const { s3, store } = await open();
    await store.remove("a");
    expect(s3.requests).toHaveLength(1);
  });
});
