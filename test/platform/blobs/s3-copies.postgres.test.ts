import { existsSync, mkdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { filesUnder, s3Url } from "../../support/plinth.ts";
import { faultyS3, newStore, reset } from "./support.ts";

/** A store with the files a to d, of 100 bytes each. */
async function filledStore(env = {}) {
  const s3 = await faultyS3();
  const store = await newStore({ ...s3.settings, ...env });
  for (const key of "abcd") await store.write(key, Buffer.alloc(100, key));
  s3.requests.length = 0;
  const folder = join(store.settings.PLINTH_DATA_DIR, "copies");
  const copies = () =>
    filesUnder(folder)
      .map(({ key }) => key.at(-1))
      .sort()
      .join("");
  async function use(keys) {
    for (const key of keys) await (await store.borrow(key)).release();
  }
  return { s3, store, folder, copies, use };
}

describe.skipIf(!s3Url)("local copies of files on S3", () => {
  test("one download serves all who ask, also while S3 is away", async () => {
    const { s3, store } = await filledStore();
    const loans = await Promise.all(Array.from({ length: 50 }, () => store.borrow("a")));
    for (const loan of loans) await loan.release();
    s3.always = reset;
    expect(readFileSync((await store.borrow("a")).path, "utf8")).toBe("a".repeat(100));
    expect(s3.requests).toHaveLength(1);
  });

  test.each([{ PLINTH_S3_COPY_BYTES: "299" }, { PLINTH_S3_COPY_FILES: "2" }])(
    "with %o the least recently used go, but none that is borrowed",
    async (env) => {
      const { store, copies, use } = await filledStore(env);
      await use("abac");
      expect(copies()).toBe("ac");
      const loans = [];
      for (const key of "aabcd") loans.push(await store.borrow(key));
      // Releasing one loan twice does not end the other.
      await loans[0].release();
      await loans[0].release();
      expect(copies()).toBe("abcd");
      for (const loan of loans.slice(2)) await loan.release();
      expect(copies()).toBe("ad");
    },
  );

  test("with no space at all, each borrowed copy is complete while others come and go", async () => {
    const { store, copies } = await filledStore({ PLINTH_S3_COPY_BYTES: "0" });
    const borrower = async (keys) => {
      for (const key of keys.repeat(5)) {
        const loan = await store.borrow(key);
        expect(readFileSync(loan.path, "utf8")).toBe(key.repeat(100));
        await loan.release();
      }
    };
    await Promise.all(["aab", "abb", "ba", "a"].map(borrower));
    expect(copies()).toBe("");
  });

  test("a removed file's copy lasts until it is released, and a lost copy is fetched again", async () => {
    const { store, folder, copies, use } = await filledStore();
    const loan = await store.borrow("a");
    await store.remove("a");
    expect(copies()).toBe("a");
    await loan.release();
    await use("b");
    expect(copies()).toBe("b");
    rmSync(folder, { recursive: true });
    await use("b");
    expect(copies()).toBe("b");
  });

  test("a start deletes what a killed server left, but not a live replica's; a stop deletes its own", async () => {
    const { store: killed, copies } = await filledStore();
    const live = await newStore(killed.settings);
    const left = dirname((await killed.borrow("a")).path);
    await live.borrow("b");
    utimesSync(left, 0, 0);
    const foreign = `${dirname(left)}/notes`;
    mkdirSync(foreign);
    utimesSync(foreign, 0, 0);
    await newStore(killed.settings);
    expect([existsSync(left), existsSync(foreign), copies()]).toEqual([false, true, "b"]);
    await live.close();
    expect(copies()).toBe("");
  });
});
