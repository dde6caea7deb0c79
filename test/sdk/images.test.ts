import { createReadStream, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import sharp from "sharp";
import { expect, test } from "vitest";
import { noisePng, visit } from "../support/delivery.ts";
import { BLUE, expectNear, GREEN, quadrants, RED, rgbaOf, WHITE } from "../support/images.ts";
import { startOrigin } from "../support/origin.ts";
import { newFolder, newKey, newSite, refused } from "../support/plinth.ts";

const plinth = await newSite();
const png = await quadrants(40, 20).png().toBuffer();

function fileOf(data) {
  const path = join(newFolder(), "picture");
  writeFileSync(path, data);
  return path;
}

test.each([
  ["a Buffer", () => png],
  ["a path", () => ({ path: fileOf(png) })],
  ["a Node stream", () => createReadStream(fileOf(png), { highWaterMark: 7 })],
  ["a web stream", () => new Response(png).body],
  ["a File", () => new File([png], "a.png")],
  ["a stored picture", () => plinth.picture(png).store()],
])("%s can be the start of several results", async (_, input) => {
  const flipped = plinth.picture(await input()).flip({ horizontal: true });
  expectNear((await rgbaOf(await flipped.toImage())).corners(), [GREEN, RED, WHITE, BLUE]);
  expect(await flipped.resize({ width: 10 }).output("webp", { lossless: true }).toImage()).toMatchObject({
    width: 10,
    mimeType: "image/webp",
  });
  expect((await flipped.inspect()).width).toBe(40);
});

test("a URL is the server's to fetch, and never a local file", async () => {
  const origin = await startOrigin();
  for (const url of [new URL(origin.url()), new URL(`file://${fileOf(png)}`)]) {
    await refused(plinth.picture(url).toBuffer(), "FETCH_FORBIDDEN");
  }
  await expect(plinth.picture({ path: join(newFolder(), "none") }).toBuffer()).rejects.toThrow("ENOENT");
  await expect(plinth.picture(Readable.from(["text"])).toBuffer()).rejects.toThrow("bytes");
});

test("a bare string, as a visitor can send in place of a file, is refused wherever an image is taken", async () => {
  for (const text of [fileOf(png), "https://example.com/a.png"]) {
    expect(() => plinth.picture(text)).toThrow("{ path }");
    expect(() => plinth.picture(png).overlay(text)).toThrow("{ path }");
    await expect(plinth.srcsets([{ picture: text }])).rejects.toThrow("{ path }");
  }
});

test("toFile replaces one of its own inputs only when asked, by whatever name", async () => {
  const path = fileOf(png);
  symlinkSync(path, `${path}.link`);
  const stream = createReadStream(path);
  for (const start of [plinth.picture({ path }), plinth.picture(stream), plinth.picture(png).overlay({ path })]) {
    const small = start.resize({ width: 10 }).output("png");
    for (const target of [path, `${path}.link`]) await refused(small.toFile(target), "WOULD_LOSE_DATA");
  }
  stream.destroy();
  expect(readFileSync(path)).toEqual(png);
  await plinth.picture({ path }).resize({ width: 10 }).output("png").toFile(path, { overwrite: true });
  expect((await sharp(readFileSync(path)).metadata()).width).toBe(10);
});

test("a file's name gives its format, and a misspelt option is refused", async () => {
  const folder = newFolder();
  await plinth.picture(png).toFile(join(folder, "a.JPG"));
  expect((await sharp(readFileSync(join(folder, "a.JPG"))).metadata()).format).toBe("jpeg");
  await expect(plinth.picture(png).toFile(join(folder, "a.doc"))).rejects.toThrow("tells no format");
  await refused(plinth.picture(png).resize({ widht: 3 }).toBuffer(), "FIELD_INVALID");
  await refused(
    plinth
      .picture(png)
      .read({ limits: { maxWidth: 3 } })
      .toBuffer(),
    "LIMIT_EXCEEDED",
  );
});

test("an overlay may have steps of its own, and a result can be stored or delivered", async () => {
  const card = plinth
    .picture({ blank: { width: 30, height: 30, color: "white" } })
    .overlay(plinth.picture(png).crop({ right: 5, bottom: 5 }), { left: 20 });
  expectNear((await rgbaOf(await visit(await card.toUrl()))).at(22, 2), RED);
  expect((await card.toSrcset({ widths: [10] })).images).toMatchObject([{ width: 10 }]);
  expect((await card.resize({ width: 6 }).store()).info.width).toBe(6);
});

test("what a message cannot hold is streamed, in and out", async () => {
  const large = await noisePng(2400);
  const path = fileOf(large);
  expect((await plinth.picture({ path }).inspect()).width).toBe(2400);
  const spent = plinth.picture(createReadStream(path));
  const stored = await spent.store();
  await expect(spent.store()).rejects.toThrow("only once");
  expect((await plinth.imageCache.getImage({ imageId: stored.imageId })).image.sizeBytes).toBe(large.length);
  expect((await plinth.picture(large).crop({ width: 9, height: 9 }).toImage()).width).toBe(9);
  expect((await plinth.picture(png).resize({ width: 4800 }).output("raw").toBuffer()).length).toBe(4800 * 2400 * 3);
});

test("draw takes its shape and paint as plain fields", async () => {
  const strip = (await newSite()).picture({ blank: { width: 3, height: 1, channels: 1 } }).output("raw");
  const drawn = strip
    .draw({ box: {}, paint: { gradient: { end: { x: 2 } }, opacity: 0.4 } })
    .draw({ box: { right: 1 }, paint: "white" });
  expect([...(await drawn.toBuffer())]).toEqual([255, 51, 102]);
  await refused(strip.draw({ box: {}, arc: {} }).toBuffer(), "FIELD_INVALID", { field: "steps[0].draw.arc" });
  await refused(strip.draw({ bocks: {} }).toBuffer(), "FIELD_INVALID");
});

test("one call gives the srcsets of a page", async () => {
  const site = await newSite();
  const wide = site.picture(await site.picture({ blank: { width: 40, height: 20 } }).store());
  const orders = [
    { picture: wide, widths: [10] },
    { picture: wide.crop({ width: 20 }), alt: "square" },
  ];
  expect(await site.srcsets(orders)).toEqual(
    await Promise.all(orders.map(({ picture, ...fields }) => picture.toSrcset(fields))),
  );
  await refused(site.srcsets(Array(101).fill(orders[0])), "LIMIT_EXCEEDED", { limit: "named_images" });
});

test("an image of srcsets fails alone, and cannot be rendered", async () => {
  const site = await newSite();
  const picture = await site.picture({ blank: { width: 40, height: 20 } }).store();
  const pictures = [{ imageId: "gone" }, { path: "no-such.png" }, picture, Buffer.from("no image")];
  const sets = await site.srcsets([...pictures.map((picture) => ({ picture })), { picture, widths: [0] }]);
  expect(sets.map(({ error }) => error && [error.status, error.reason, error.metadata])).toMatchObject([
    ["NOT_FOUND", "ERROR_REASON_NOT_FOUND", { name: "gone" }],
    ["NOT_FOUND", "ERROR_REASON_NOT_FOUND", { kind: "file", name: "no-such.png" }],
    undefined,
    ["INVALID_ARGUMENT", "ERROR_REASON_IMAGE_UNREADABLE", {}],
    ["INVALID_ARGUMENT", "ERROR_REASON_FIELD_INVALID", { field: "widths" }],
  ]);
  expect((await fetch(sets[2].images[0].url)).status).toBe(200);
  expect(() => `<img ${sets[0].htmlAttributes}>`).toThrow(sets[0].error);
  expect(Object.keys(JSON.parse(JSON.stringify(sets[0])))).toEqual(["error"]);
  const withoutIds = await site.srcsets(
    [undefined, null, picture.imageId].map((imageId) => ({ picture: { imageId } })),
  );
  expect(withoutIds.map(({ error }) => Boolean(error))).toEqual([true, true, false]);
});

test("a batch fails whole for a missing scope, or if its caller allows no failures", async () => {
  const site = await newSite();
  const requests = [{ source: { blank: { width: 4, height: 4 } } }, { source: { imageId: "gone" } }];
  expect((await refused(site.imageCache.batchDeliverSet({ requests }), "NOT_FOUND")).message).toContain("requests[1]");
  const user = await newKey(site, ["images:use"]);
  await refused(user.srcsets([{ picture: Buffer.from("bytes need images:write") }]), "SCOPE_MISSING");
});
