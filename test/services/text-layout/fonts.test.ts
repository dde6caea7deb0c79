import { expect, test } from "vitest";
import { advanceOf, noto, tablesOf } from "../../support/fonts.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";

const MONO = noto("Sans Mono");
const SERIF = noto("Serif");

test("a family's fonts are chosen by weight and slant, replaced, listed and deleted", async () => {
  const site = await newSite();
  const { textLayout } = site;
  const family = "My  Brand";
  await textLayout.registerFont({ data: MONO, family });
  expect(await textLayout.registerFont({ data: noto("Serif", "700Bold_Italic"), family })).toEqual({
    family,
    weight: 700,
    italic: true,
    font: expect.objectContaining({ family, weight: 700, italic: true, updateTime: expect.any(Date) }),
  });
  await textLayout.registerFont({ data: SERIF, family: "my brand", weight: 600 });
  const serif = await advanceOf(site, { font: "serif" });
  const advances = () =>
    Promise.all([100, 500, 550, 900].map((weight) => advanceOf(site, { font: "MY BRAND", weight })));
  expect(await advances()).toEqual([240, 240, serif, serif]);
  expect(await advanceOf(site, { font: family, italic: true })).toBe(
    await advanceOf(site, { font: "serif", weight: 700, italic: true }),
  );

  await textLayout.registerFont({ data: MONO, family, weight: 600, replace: true });
  expect(await advances()).toEqual([240, 240, 240, 240]);
  const first = await textLayout.listFonts({ pageSize: 2 });
  const second = await textLayout.listFonts({ pageSize: 2, pageToken: first.nextPageToken });
  expect([...first.fonts, ...second.fonts, second.nextPageToken]).toMatchObject([
    { weight: 400 },
    { weight: 600 },
    { weight: 700 },
    "",
  ]);

  expect(MONO.equals((await textLayout.getFont({ family, weight: 600 })).data)).toBe(true);
  await refused(textLayout.getFont({ family, weight: 700 }), "NOT_FOUND");

  expect(await textLayout.deleteFont({ family, italic: true })).toEqual({ deletedCount: 1 });
  await refused(textLayout.deleteFont({ family, weight: 700 }), "NOT_FOUND");
  expect(await textLayout.deleteFont({ family })).toEqual({ deletedCount: 2 });
  await refused(advanceOf(site, { font: family }), "NOT_FOUND");
});

test("two sites' fonts of one name never mix, in any worker", async () => {
  const sites = [await newSite(), await newSite()];
  await sites[0].textLayout.registerFont({ data: MONO, family: "sans-serif" });
  await sites[1].textLayout.registerFont({ data: SERIF, family: "sans-serif" });
  const other = await newKey(await newSite(), ["text:use"]);
  const widthOf = async ({ textLayout }, font) =>
    (await textLayout.renderText({ block: { text: "iiii", width: 200, style: font && { font } } })).layout.lines[0]
      .width;
  const wanted = [await widthOf(other, "monospace"), await widthOf(other, "serif"), await widthOf(other, "Noto Sans")];
  const widths = await Promise.all(Array.from({ length: 12 }, (_, index) => widthOf([...sites, other][index % 3])));
  expect([new Set(wanted).size, widths]).toEqual([3, Array(4).fill(wanted).flat()]);
});

test("a variable font serves its weights, but for those that have a font of their own", async () => {
  const site = await newSite();
  const { textLayout } = site;
  // Its table of glyph names becomes one axis, of weights from 200 to 800.
  const variable = Buffer.from(MONO);
  const { entry, data } = tablesOf(variable).find(({ tag }) => tag === "post");
  variable.write("fvar", entry);
  data.write("000100000010000200010014000000087767687400c80000019000000320000000000100", "hex");
  const directory = tablesOf(variable).map((table) => variable.subarray(table.entry, table.entry + 16));
  Buffer.concat(directory.sort(Buffer.compare)).copy(variable, 12);
  await textLayout.registerFont({ data: variable, family: "a" });
  await textLayout.registerFont({ data: SERIF, family: "a", weight: 700 });
  expect((await textLayout.listFonts({})).fonts).toMatchObject([
    { weight: 400, minWeight: 200, maxWeight: 800 },
    { weight: 700, minWeight: 700, maxWeight: 700 },
  ]);
  const advances = await Promise.all([699, 700, 800].map((weight) => advanceOf(site, { font: "a", weight })));
  expect(advances).toEqual([240, await advanceOf(site, { font: "serif" }), 240]);
});

test("another file takes a font's place only with its etag or replace", async () => {
  const { textLayout } = await newSite();
  const register = (data, guard = {}) => textLayout.registerFont({ data, family: "Own", ...guard });
  const { font } = await register(MONO);
  await register(MONO);
  await refused(register(SERIF), "WOULD_LOSE_DATA", { name: "Own" });
  expect((await textLayout.getFont({ family: "Own" })).data.equals(MONO)).toBe(true);
  await register(SERIF, { etag: font.etag });
  await refused(register(MONO, { etag: font.etag }), "ETAG_MISMATCH");
  expect((await register(MONO, { replace: true })).font.sizeBytes).toBe(MONO.length);
});
