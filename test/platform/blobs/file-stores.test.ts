// What every FileStore does: on disk in the embedded project, and on S3 in the postgres one.
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { newFolder, storedFiles } from "../../support/plinth.ts";
import { newStore, readAll } from "./support.ts";

const MIB = 2 ** 20;

test.each([0, 1, MIB, 4 * MIB, 9 * MIB + 1])("%i bytes, from memory or a file, come back whole", async (size) => {
  const store = await newStore();
  // A view into a larger buffer, as a decoded request's bytes are.
  const bytes = randomBytes(size + 2).subarray(1, -1);
  const path = join(newFolder(), "upload");
  writeFileSync(path, bytes);
  await store.write("1/aa/file", { path, size });
  await store.write("1/aa/memory", new Uint8Array(bytes.buffer, bytes.byteOffset, size));
  expect(await storedFiles(store.settings)).toEqual([
    { key: "1/aa/file", size },
    { key: "1/aa/memory", size },
  ]);

  const replica = await newStore(store.settings);
  for (const key of ["1/aa/file", "1/aa/memory"]) {
    expect((await readAll(replica, key)).equals(bytes)).toBe(true);
    const loan = await replica.borrow(key);
    expect(readFileSync(loan.path).equals(bytes)).toBe(true);
    await loan.release();
  }
});

test("a range gives its bytes, as far as the file has them", async () => {
  const store = await newStore();
  const bytes = randomBytes(2 * MIB + 5);
  await store.write("1/aa/a", bytes);
  const edges = fc.constantFrom(0, 1, MIB - 1, MIB, MIB + 1, bytes.length - 1, bytes.length, bytes.length + 1);
  const place = fc.oneof(edges, fc.nat(3 * MIB));
  const examples = [0, 7, bytes.length].map((at) => [at, at]);
  const property = fc.asyncProperty(place, place, async (a, b) => {
    const [start, end] = [Math.min(a, b), Math.max(a, b)];
    expect((await readAll(store, "1/aa/a", start, end)).equals(bytes.subarray(start, end))).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 40, examples });
});

test("a removed file is like one that never was, and its neighbours stay", async () => {
  const store = await newStore();
  for (const key of ["1/aa/a", "1/aa/ab"]) await store.write(key, Buffer.from(key));
  await (await store.borrow("1/aa/a")).release();
  for (const key of ["1/aa/a", "2/bb/never"]) {
    await store.remove(key);
    await store.remove(key);
    expect(await store.read(key, 0, 1)).toBeUndefined();
    await expect(store.borrow(key)).rejects.toThrow();
  }
  expect(await storedFiles(store.settings)).toEqual([{ key: "1/aa/ab", size: 7 }]);
});

test("a write from a file that is not there fails", async () => {
  const store = await newStore();
  await expect(store.write("1/aa/a", { path: join(newFolder(), "none"), size: 1 })).rejects.toThrow();
});

test("many writers and readers at once each get their own file", async () => {
  const store = await newStore();
  const keys = Array.from({ length: 100 }, (_, index) => `1/${index % 3}/${index}`);
  await Promise.all(keys.map((key) => store.write(key, Buffer.from(key))));
  expect((await Promise.all(keys.map((key) => readAll(store, key)))).map(String)).toEqual(keys);
});
