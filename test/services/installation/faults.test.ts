import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { readFrames } from "../../../server/dist/services/installation/frames.js";
import { runCli } from "../../support/cli.ts";
import { noisePng, store } from "../../support/delivery.ts";
import { newFolder, ownServer, postgresUrl, ROOT_KEY, s3Url, storedFiles } from "../../support/plinth.ts";
import { MAIN } from "../../support/server-process.mjs";
import { fieldsAt, fill, take } from "../../support/store.ts";
import { sha256 } from "./sample.mjs";
import { backUp, fileWith, jsonFrame, newTarget, restoreInto, tableFrames, treeOf } from "./support.ts";

/** A copy of a backup with other frames, and checksums that fit them. */
async function altered(path, change) {
  const file = await open(path);
  const frames = await take(readFrames(file)).finally(() => file.close());
  return fileWith(change(frames));
}

/** A module that kills its process once that has read so much through file handles. */
const killAfterReading = (bytes) => `
  import { open } from "node:fs/promises";
  const any = await open(process.execPath);
  await any.close();
  const { prototype } = any.constructor, { read } = prototype;
  let total = 0;
  prototype.read = function (buffer, offset, length, position) {
    if (typeof length === "number" && (total += length) > ${bytes}) process.kill(process.pid, "SIGKILL");
    return read.call(this, buffer, offset, length, position);
  };`;

async function expectRefusal(target, file, message) {
  const { code, stderr } = await runCli(["restore", file], { env: target });
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
}

test("a slow backup keeps its instant and its files, while the server goes on", async () => {
  const source = await ownServer({ PLINTH_BLOB_GRACE_SECONDS: "1", PLINTH_MAINTENANCE_SECONDS: "1" });
  const { objectStore, imageCache, installation } = source.root;
  const images = await Promise.all(Array.from({ length: 8 }, () => noisePng(1000)));
  const imageIds = [];
  for (const data of images) imageIds.push(await store(source.root, data));
  await objectStore.putObject({ path: "/Notes/a", fields: { when: "before" } });

  const chunks = [];
  for await (const { chunk } of installation.backup({})) {
    if (chunks.push(chunk) > 1) continue;
    await objectStore.putObject({ path: "/Notes/a", fields: { when: "after" } });
    for (const imageId of imageIds) await imageCache.deleteImage({ imageId });
    const collections = () => source.log().filter(({ job }) => job === "blob-housekeeping").length;
    await sleep(1000);
    await expect.poll(collections).toBeGreaterThan(collections() + 1);
    expect((await storedFiles(source.settings)).length).toBe(8);
  }
  // A caller that leaves holds nothing either.
  await take(installation.backup({}), 1);
  await expect.poll(() => storedFiles(source.settings)).toEqual([]);
  await source.stop();

  const file = join(newFolder(), "slow.plinth");
  writeFileSync(file, Buffer.concat(chunks));
  const target = { ...(await newTarget()), PLINTH_ROOT_KEY: ROOT_KEY };

  // The first attempt is killed halfway through its second reading, which is among the files.
  const hook = `data:text/javascript,${encodeURIComponent(killAfterReading(1.5 * statSync(file).size))}`;
  const child = spawn(process.execPath, ["--import", hook, MAIN, "restore", file], { env: target, stdio: "ignore" });
  expect((await once(child, "exit"))[1]).toBe("SIGKILL");
  expect((await storedFiles(target)).length).toBeGreaterThan(0);
  await expect(ownServer(target)).rejects.toThrow(/did not finish. Run "plinth restore" again/);

  await restoreInto(target, file);
  const { root } = await ownServer(target);
  expect(await fieldsAt(root.objectStore, "/Notes/a")).toEqual({ when: "before" });
  for (const [at, imageId] of imageIds.entries()) {
    const pieces = await take(root.imageCache.downloadImage({ imageId }));
    expect(sha256(Buffer.concat(pieces.map(({ chunk }) => chunk)))).toBe(sha256(images[at]));
  }
}, 240_000);

test("a backup or a restore that fails leaves nothing that looks whole", async () => {
  const source = await ownServer();
  await store(source.root, await noisePng(20));
  await fill(source.root.objectStore, { "/Notes/a": { n: 1 } });
  const file = await backUp(source);
  const target = await newTarget();

  const untouched = treeOf(target.PLINTH_DATA_DIR);
  const cut = join(newFolder(), "cut.plinth");
  writeFileSync(cut, readFileSync(file).subarray(0, -1));
  await expectRefusal(target, cut, /cut short/);
  const newer = await altered(file, ([manifest, ...rest]) => [
    jsonFrame("M", { ...JSON.parse(manifest.payload), schema: 9999 }),
    ...rest,
  ]);
  await expectRefusal(target, newer, /schema 9999.*newer/);
  expect(treeOf(target.PLINTH_DATA_DIR)).toEqual(untouched);

  const failing = await altered(file, (frames) => frames.toSpliced(-1, 0, ...tableFrames("sites", ["id"], [["x"]])));
  await expectRefusal(target, failing, /invalid input syntax/);
  await expect(ownServer(target)).rejects.toThrow(/did not finish/);
  if (postgresUrl) {
    const { PLINTH_DATA_DIR, PLINTH_S3_URL } = source.settings;
    const shared = { ...target, ...(s3Url ? { PLINTH_S3_URL } : { PLINTH_DATA_DIR }) };
    // An attempt deletes what those before it wrote, and these keys are the source's too.
    for (const _ of [1, 2]) await expectRefusal(shared, file, /another installation may be using it/);
    expect((await storedFiles(source.settings)).length).toBe(1);
  }

  const foreign = await altered(file, (frames) => frames.toSpliced(-1, 0, ...tableFrames("guests", ["name"], [["x"]])));
  await expectRefusal(target, foreign, /has a table guests/);
  await restoreInto(target, file);
  await expectRefusal(target, file, /holds an installation already/);
  expect((await storedFiles(target)).length).toBe(1);
  if (s3Url) return;

  const folder = newFolder();
  const backUpHere = (...flags) => runCli(["backup", "b", "--address", source.address, ...flags], { cwd: folder });
  const blob = join(source.settings.PLINTH_DATA_DIR, "blobs", (await storedFiles(source.settings))[0].key);
  writeFileSync(blob, readFileSync(blob).reverse());
  expect((await backUpHere("--skip-lost-files")).stderr).toMatch(/stored file .* is damaged/);
  rmSync(blob);
  expect((await backUpHere()).stderr).toMatch(/stored file .* is lost/);
  expect(readdirSync(folder)).toEqual([]);
  expect(await backUpHere("--skip-lost-files")).toMatchObject({ code: 0, stderr: expect.stringContaining("lacks: 1") });

  const kept = sha256(readFileSync(join(folder, "b")));
  expect((await backUpHere("--skip-lost-files")).stderr).toContain("--overwrite");
  expect((await backUpHere("--overwrite")).code).toBe(5);
  expect([readdirSync(folder), sha256(readFileSync(join(folder, "b")))]).toEqual([["b"], kept]);
  expect((await backUpHere("--overwrite", "--skip-lost-files")).code).toBe(0);
  expect(sha256(readFileSync(join(folder, "b")))).not.toBe(kept);
}, 240_000);
