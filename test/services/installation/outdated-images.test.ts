// Release 0.1.0 ignored the colour codes of an AVIF, and described an icon by its first entry.
import { hash, randomUUID } from "node:crypto";
import { expect, test, vi } from "vitest";
import { generatePhoto } from "../../../scripts/bench/photo.mjs";
import { StoredImage } from "../../../sdk/dist/gen/plinth/v1/image_cache.js";
import { Keyring } from "../../../server/dist/platform/secrets/keyring.js";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { as, BLUE, expectNear, paint, RED, rgbaOf } from "../../support/images.ts";
import { client, ownServer, ROOT_KEY } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { av1, nclx, still } from "../image-ops/heif-fixtures.ts";
import { fileWith, jsonFrame, newTarget, restoreInto, tableFrames, withSql } from "./support.ts";

const TIME = "2020-01-02 03:04:05+00";
const table = (name, rows) => tableFrames(name, Object.keys(rows[0]), rows.map(Object.values));
const flat = (width, height, color) => paint(width, height, () => color);
const blobOf = (data) => ({ id: randomUUID(), data, size: data.length, digest: hash("sha256", data) });

/** Builds a backup of schema 13 from images that have an id, a file, the stored info, and perhaps a downscaled copy. */
function oldBackup(images) {
  const blobs = images.flatMap(({ file, copy }) => (copy ? [file, copy] : [file]));
  function rowOf({ id, file, info }) {
    const summary = StoredImage.encode(
      StoredImage.create({ info, placeholder: {}, sizeBytes: file.size, sha256: file.digest }),
    ).finish();
    const tags = JSON.stringify({ i_format: info.format.slice("IMAGE_FORMAT_".length).toLowerCase() });
    return { id, blob_id: file.id, summary: `\\x${Buffer.from(summary).toString("hex")}`, tags };
  }
  const ofSite = (name, rows) =>
    table(
      name,
      rows.map((row) => ({ site_id: "7", ...row })),
    );
  const copies = images.flatMap(({ id, copy }) => (copy ? { image_id: id, blob_id: copy.id } : []));
  const about = { release: "0.1.0", time: "2020-01-02T03:04:05Z", secrets: [SECRET], rootKey: ROOT_KEY, schema: 13 };
  const totals = { rows: 2 + 2 * blobs.length, files: blobs.length, lostFiles: 0, snapshotMs: 0 };
  return fileWith([
    jsonFrame("M", {
      ...about,
      fingerprints: [new Keyring(SECRET).sealing.fingerprint],
      sequences: { sites_id_seq: "7" },
    }),
    ...blobs.flatMap(({ data, ...head }) => [jsonFrame("B", { siteId: 7, ...head }), { kind: "D", payload: data }]),
    ...table("installation", [{ only_row: "true" }]),
    ...table("sites", [{ id: "7", name: "old", config: "{}", create_time: TIME, storage_quota: "1" }]),
    ...ofSite(
      "blobs",
      blobs.map(({ id, digest, size }) => ({ id, digest, size: `${size}`, uses: "1" })),
    ),
    ...ofSite("images", images.map(rowOf)),
    ...ofSite("image_reductions", copies),
    jsonFrame("E", { ...totals, fileBytes: blobs.reduce((sum, { size }) => sum + size, 0) }),
  ]);
}

test("stored images get new info, placeholders and downscaled copies", async () => {
  const photo = still([{ ...(await av1(flat(2000, 16, [128, 128, 128]))), boxes: [nclx(1, 8)] }]);
  const entry = await flat(32, 32, RED).png().toBuffer();
  const icon = Buffer.concat([
    Buffer.from([0, 0, 1, 0, 1, 0, 32, 32, 0, 0, 1, 0, 24, 0, 99, 0, 0, 0, 22, 0, 0, 0]),
    entry,
  ]);
  const copyOf = async (color) => blobOf(await flat(960, 8, color).jpeg().toBuffer());
  const info = (format, width) => ({ ...as(format), width, height: 16, channels: 3, bitsPerSample: 8, pages: 1 });
  const jpeg = await flat(2000, 16, RED).jpeg().toBuffer();
  const backup = await oldBackup([
    { id: "damaged", file: blobOf(entry.subarray(0, 50)), info: info("PNG", 5) },
    { id: "photo", file: blobOf(photo), info: info("AVIF", 2000), copy: await copyOf([128, 128, 128]) },
    { id: "jpeg", file: blobOf(jpeg), info: info("JPEG", 2000), copy: await copyOf(BLUE) },
    { id: "icon", file: blobOf(icon), info: info("ICO", 16) },
  ]);
  const target = await newTarget();
  await restoreInto(target, backup);
  const server = await ownServer(target);
  const plinth = client({ address: server.address, site: "old" });
  const get = async (imageId) => (await plinth.imageCache.getImage({ imageId })).image;
  async function thumbnail(id) {
    const url = await deliver(plinth, stored(id), [{ resize: { width: 250 } }]);
    return (await rgbaOf(await visit(url))).at(0, 0);
  }

  expectNear(await thumbnail("photo"), [188, 188, 188], 2);
  // The JPEG's old copy, which is blue to tell it from the file, is no longer used.
  expectNear(await thumbnail("jpeg"), RED, 3);
  await vi.waitFor(async () => expect((await get("icon")).info.width).toBe(32), 20_000);
  expect(await get("photo")).toMatchObject({
    sha256: hash("sha256", photo),
    placeholder: { dataUrl: expect.stringMatching(/^data:/) },
  });
  expect((await get("damaged")).info.width).toBe(5);
  await server.stop();
  await withSql(target, async (run) => {
    expect(await run("select id from images where is_outdated")).toEqual([]);
    expect(await run("select image_id from image_reductions order by 1")).toEqual([
      { image_id: "jpeg" },
      { image_id: "photo" },
    ]);
  });
});

test("a photograph of 0.1.0 gives the same result before the background job has reached it as a new one", async () => {
  const photo = await generatePhoto({ width: 3000, height: 250 });
  const info = { ...as("JPEG"), width: 3000, height: 250, channels: 3, bitsPerSample: 8, pages: 1 };
  const copy = blobOf(await flat(960, 80, BLUE).jpeg().toBuffer());
  const target = await newTarget();
  await restoreInto(target, await oldBackup([{ id: "old", file: blobOf(photo), info, copy }]));
  await withSql(target, (run) => run("insert into recurring_jobs values ('reexamining-images', now())"));
  const server = await ownServer({ ...target, PLINTH_MAINTENANCE_SECONDS: "3600" });
  const render = async (site, id) => (await visit(await deliver(site, stored(id), [{ resize: { width: 1080 } }]))).data;
  const old = client({ address: server.address, site: "old" });
  expect((await old.imageCache.getImage({ imageId: "old" })).image.placeholder.dataUrl).toBe("");
  expect((await render(old, "old")).equals(await render(server.root, await store(server.root, photo)))).toBe(true);
});

test("a result that 0.1.0 cached is made again under the same URL", async () => {
  const before = await ownServer();
  const target = before.settings;
  const url = await deliver(before.root, stored(await store(before.root, await flat(8, 8, RED).png().toBuffer())));
  await visit(url);
  await before.stop();
  // The key of 0.1.0 was the digest of the transform spec's key alone.
  const oldKey = "left(encode(sha256(convert_to(recipe, 'utf8')), 'hex'), 32)";
  const change = `update cache_entries set key = ${oldKey}, details = '{"mimeType": "image/old"}' returning key`;
  expect(await withSql(target, (run) => run(change))).toHaveLength(1);

  const after = await ownServer(target);
  const { status, headers } = await visit(after.httpUrl + new URL(url).pathname);
  expect([status, headers["content-type"]]).toEqual([200, "image/png"]);
  await after.stop();
  expect(await withSql(target, (run) => run("select details from cache_entries"))).toEqual([
    { details: { mimeType: "image/png" } },
  ]);
});
