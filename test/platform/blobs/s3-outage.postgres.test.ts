import { expect, test } from "vitest";
import { noto } from "../../support/fonts.ts";
import { blank, file, transform } from "../../support/images.ts";
import { newStorage, ownServer, refused, s3Url, storedFiles } from "../../support/plinth.ts";
import { answer, faultyS3, reset } from "./support.ts";

test.skipIf(!s3Url)("a server starts without S3, refuses what needs it, and recovers", async () => {
  const s3 = await faultyS3();
  s3.always = reset;
  const quickly = { PLINTH_MAINTENANCE_SECONDS: "1", PLINTH_BLOB_GRACE_SECONDS: "1" };
  const { root, settings, log } = await ownServer({ ...(await newStorage()), ...s3.settings, ...quickly });
  const data = noto("Sans Hebrew");
  const families = async () => (await root.textLayout.listFonts({})).fonts.map(({ family }) => family);
  await refused(root.textLayout.registerFont({ data, family: "a" }), "STORAGE_UNAVAILABLE");
  expect(await families()).toEqual([]);

  s3.always = undefined;
  await root.textLayout.registerFont({ data, family: "a" });
  expect(await families()).toEqual(["a"]);
  expect(await storedFiles(settings)).toMatchObject([{ size: data.length }]);
  expect(await storedFiles({ PLINTH_DATA_DIR: settings.PLINTH_DATA_DIR })).toEqual([]);

  const source = blank({ width: 90, height: 40 });
  const { imageId } = await root.imageCache.storeImage({ source: file((await transform(root, source)).data) });
  const draw = () => transform(root, { kind: { $case: "imageId", value: imageId } });
  s3.always = reset;
  await refused(draw(), "STORAGE_UNAVAILABLE");
  s3.always = undefined;
  const drawn = await draw();
  // From the local copy now.
  s3.always = reset;
  expect((await draw()).data).toEqual(drawn.data);

  // A deletion that fails is made up for.
  s3.always = answer(403, "AccessDenied");
  await root.imageCache.deleteImage({ imageId });
  await root.textLayout.deleteFont({ family: "a" });
  await expect.poll(() => JSON.stringify(log())).toMatch(/DELETE \S+ with 403/);
  s3.always = undefined;
  await expect.poll(() => storedFiles(settings)).toEqual([]);
  expect(JSON.stringify(log())).toContain("S3 did not answer PUT");
  expect(JSON.stringify(log())).not.toMatch(/of-the-tests|Signature=/);
});
