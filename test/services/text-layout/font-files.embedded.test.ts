import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compress } from "woff2-encoder";
import { advanceOf, noto, tablesOf } from "../../support/fonts.ts";
import { blank, transform } from "../../support/images.ts";
import { newSite, refused } from "../../support/plinth.ts";

const HEBREW = noto("Sans Hebrew");
const WOFF2 = Buffer.from(await compress(HEBREW));
const SERIF = noto("Serif");

function toWoff(font) {
  const tables = tablesOf(font);
  const header = Buffer.alloc(44 + 20 * tables.length);
  header.write("wOFF");
  font.copy(header, 4, 0, 4);
  header.writeUInt16BE(tables.length, 12);
  header.writeUInt32BE(font.length, 16);
  let end = header.length;
  const bodies = tables.map(({ entry, data }, index) => {
    const packed = deflateSync(data);
    const body = packed.length < data.length ? packed : data;
    const fields = [font.readUInt32BE(entry), end, body.length, data.length, font.readUInt32BE(entry + 4)];
    for (const [at, value] of fields.entries()) header.writeUInt32BE(value, 44 + 20 * index + 4 * at);
    end += body.length;
    return body;
  });
  return Buffer.concat([header, ...bodies]);
}

describe("the built-in fonts", async () => {
  const site = await newSite();

  test("differ by family and by weight", async () => {
    const styles = [
      {},
      { font: "serif" },
      { font: "MONOSPACE" },
      { weight: 700 },
      { font: "Noto Serif", italic: true },
    ];
    const advances = await Promise.all(styles.map((style) => advanceOf(site, style)));
    expect([new Set(advances).size, advances[2]]).toEqual([styles.length, 240]);
    await refused(advanceOf(site, { font: "DejaVu Sans" }), "NOT_FOUND", { kind: "font", name: "DejaVu Sans" });
    await refused(advanceOf(site, { fallbacks: ["Nope"] }), "NOT_FOUND", { name: "Nope" });
  });

  test("can each be used as they are listed", async () => {
    const { fonts } = await site.textLayout.listFonts({ builtIn: true, pageSize: 1000 });
    expect(fonts).toContainEqual(
      expect.objectContaining({ family: "serif", weight: 700, italic: true, updateTime: undefined }),
    );
    const styles = new Map(fonts.map((font) => [`${font.family} ${font.weight} ${font.italic}`, font]));
    for (const { family, weight, italic } of styles.values())
      expect(await advanceOf(site, { font: family, weight, italic }, " ")).toBeGreaterThan(0);
  });

  test("can be read", async () => {
    const { font, data } = await site.textLayout.getFont({ family: "SERIF", builtIn: true });
    expect([font, SERIF.equals(data)]).toMatchObject([{ family: "serif", weight: 400, sizeBytes: SERIF.length }, true]);
    await refused(site.textLayout.getFont({ family: "serif" }), "NOT_FOUND");
    await refused(site.textLayout.getFont({ family: "monospace", italic: true, builtIn: true }), "NOT_FOUND");
  });
});

test.each([
  ["TTF", HEBREW],
  ["WOFF", toWoff(HEBREW)],
  ["WOFF2", WOFF2],
])("a %s is registered, and draws as the built-in copy does", async (_, data) => {
  const site = await newSite();
  expect(await site.textLayout.registerFont({ data })).toEqual({
    family: "Noto Sans Hebrew",
    weight: 400,
    italic: false,
    font: (await site.textLayout.listFonts({})).fonts[0],
  });
  await site.textLayout.registerFont({ data, family: "Mine" });
  const read = await site.textLayout.getFont({ family: "mine" });
  const font = { family: "Mine", minWeight: 400, maxWeight: 400, sizeBytes: read.data.length };
  expect(read).toMatchObject({ font, mimeType: "font/ttf" });
  const cmapOf = (file) => tablesOf(Buffer.from(file)).find(({ tag }) => tag === "cmap").data;
  expect(cmapOf(read.data)).toEqual(cmapOf(HEBREW));
  const draw = async (plinth, font) => {
    const label = { text: "שלום", at: { x: 5, y: 30 }, style: { font, size: 30 } };
    return (await transform(plinth, blank({ width: 90, height: 40 }), [{ label }])).data;
  };
  expect(await draw(site, "mine")).toEqual(await draw(await newSite(), "Noto Sans Hebrew"));
  expect(await draw(site, "mine")).not.toEqual((await transform(site, blank({ width: 90, height: 40 }))).data);
});

describe("a damaged font", async () => {
  const { textLayout } = await newSite();
  const table = (font, name) => tablesOf(font).find(({ tag }) => tag === name);
  const changed = (change) => {
    const font = Buffer.from(HEBREW);
    change(font);
    return font;
  };

  test.each([
    ["is not a TTF", Buffer.from("<html>404</html>")],
    ["is not a TTF", Buffer.alloc(0)],
    ["collection", Buffer.from("ttcf")],
    ["ends early", HEBREW.subarray(0, HEBREW.length - 1000)],
    ["cannot be unpacked", toWoff(HEBREW).subarray(0, 9000)],
    ["cannot be unpacked", WOFF2.subarray(0, 9000)],
    ["glyf does not match", changed((font) => table(font, "glyf").data.fill(7, 500, 520))],
    ["no hhea table", changed((font) => font.write("hhez", table(font, "hhea").entry))],
    ["draws no character", changed((font) => font.write("glyg", table(font, "glyf").entry))],
  ])("is refused: %s", async (cause, data) => {
    expect((await refused(textLayout.registerFont({ data }), "FIELD_INVALID", { field: "data" })).message).toContain(
      cause,
    );
  });

  test("that claims to unpack to gigabytes is refused by the limit", async () => {
    const data = toWoff(HEBREW);
    data.writeUInt32BE(2 ** 31, 16);
    await refused(textLayout.registerFont({ data }), "LIMIT_EXCEEDED", { limit: "font_bytes" });
  });

  test("with no checksums to show it is refused, or else draws", async () => {
    const edits = fc.array(fc.tuple(fc.nat(HEBREW.length - 1), fc.nat(255)), { minLength: 20, maxLength: 300 });
    const property = fc.asyncProperty(edits, async (edits) => {
      const data = changed((font) => {
        for (const { entry } of tablesOf(font)) font.writeUInt32BE(0, entry + 4);
        for (const [at, value] of edits) font[at] = value;
      });
      const block = { text: "שָׁלוֹם abc", width: 100, style: { font: "hurt" } };
      const outcome = await textLayout
        .registerFont({ data, family: "hurt", weight: 400, italic: false, replace: true })
        .then(() => textLayout.renderText({ block }))
        .then(
          () => "drawn",
          ({ reason }) => reason,
        );
      expect(outcome).toMatch(/drawn|FIELD_INVALID|LIMIT_EXCEEDED/);
    });
    await fc.assert(property, { seed: 7, numRuns: 12 });
  });
});
