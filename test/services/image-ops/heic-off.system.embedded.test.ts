import { expect, test } from "vitest";
import { deliver, store, stored, visit } from "../../support/delivery.ts";
import { file, quadrants, transform } from "../../support/images.ts";
import { ownServer, refused } from "../../support/plinth.ts";
import { convert, hasMagick } from "./read-fixtures.ts";

const listed = async ({ imageOps }) => (await imageOps.listFormats({})).formats.map(({ format }) => format);

test.runIf(hasMagick)("PLINTH_HEIC=off refuses HEIC, however it arrives, and leaves AVIF alone", async () => {
  const png = await quadrants(64, 64).png().toBuffer();
  const heic = convert(png, "-quality 95 heic");
  const before = await ownServer();
  const id = await store(before.root, heic);
  const { pathname } = new URL(await deliver(before.root, stored(id)));
  const all = await listed(before.root);
  await before.stop();

  const { root, httpUrl } = await ownServer({ ...before.settings, PLINTH_HEIC: "off" });
  expect(await listed(root)).toEqual(all.toSpliced(all.indexOf("IMAGE_FORMAT_HEIC"), 1));
  for (const call of [
    () => transform(root, heic),
    () => transform(root, stored(id)),
    () => transform(root, png, [{ overlay: { source: file(heic) } }]),
    () => root.imageOps.inspect({ source: file(heic) }),
    () => store(root, convert(png, "-quality 50 heic")),
  ])
    expect((await refused(call(), "IMAGE_UNREADABLE", { format: "HEIC" })).message).toContain("PLINTH_HEIC");
  expect((await visit(httpUrl + pathname)).status).toBe(422);
  expect((await transform(root, await quadrants(64, 64).avif().toBuffer())).width).toBe(64);
});
