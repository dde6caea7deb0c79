import fc from "fast-check";
import { paginate } from "plinth-sdk";
import { expect, test } from "vitest";
import { countOf, countShared, coverageOf } from "../../../server/dist/services/assets/font-coverage.js";
import { deliver, visit } from "../../support/delivery.ts";
import { advanceOf, noto, subsetOf, tablesOf } from "../../support/fonts.ts";
import { newSite, ownServer, refused } from "../../support/plinth.ts";

const [SERIF, MONO] = [noto("Serif"), noto("Sans Mono")];
const span = (first, last) => String.fromCodePoint(...Array.from({ length: last - first + 1 }, (_, at) => first + at));
const [ASCII, EXTENDED, RUSSIAN] = [span(0x20, 0x7e), span(0x100, 0x17f), span(0x410, 0x44f)];
const LATIN = subsetOf(SERIF, `${ASCII}\u0301é`);
const LATIN_EXT = subsetOf(SERIF, ` A\u0301${EXTENDED}`);
const CYRILLIC = subsetOf(SERIF, ` A\u0301${RUSSIAN}`);
const font = "Web";

async function siteWith(...files) {
  const site = await newSite();
  const add = async (data, more = {}) => (await site.textLayout.registerFont({ data, family: font, ...more })).font;
  const fonts = [];
  for (const data of files) fonts.push(await add(data));
  async function list(pageSize = 2) {
    const all = [];
    for await (const one of paginate(site.textLayout.listFonts, { pageSize }, "fonts")) all.push(one);
    return all;
  }
  return { site, add, fonts, list };
}

test("subsets add up to the whole font, in whatever order they are registered", async () => {
  const sites = [await siteWith(LATIN, LATIN_EXT, CYRILLIC), await siteWith(CYRILLIC, LATIN_EXT, LATIN)];
  for (const { site, list } of sites) {
    for (const text of ["AVATAR", "ğış", "Привет мир", "z\u0307", "и\u0306"])
      expect(await advanceOf(site, { font }, text), text).toBeCloseTo(await advanceOf(site, { font: "serif" }, text));
    expect((await list()).map(({ unicodeRange }) => unicodeRange)).toEqual([
      "U+20-7E,U+E9,U+301",
      "U+20,U+41,U+100-17F,U+301",
      "U+20,U+41,U+301,U+410-44F",
    ]);
  }
});

test("a subset may lie inside another of the same font, and the same file again changes nothing", async () => {
  const { site, add, fonts, list } = await siteWith(LATIN, subsetOf(SERIF, `${span(0x41, 0x5a)}†`), CYRILLIC);
  const before = [await list(), (await site.sites.getSite({})).site.storage];
  expect(before[0]).toHaveLength(3);
  expect(before[1].fontBytes).toBe(fonts.reduce((sum, { sizeBytes }) => sum + 100 + sizeBytes, 0));
  expect(await add(LATIN)).toEqual(fonts[0]);
  expect(await add(CYRILLIC, { replace: true })).toEqual(fonts[2]);
  expect([await list(), (await site.sites.getSite({})).site.storage]).toEqual(before);
});

test("a new version replaces only its own subset, and only with its etag or replace", async () => {
  const { add, fonts, list } = await siteWith(LATIN, subsetOf(SERIF, `${span(0x41, 0x5a)}†`), CYRILLIC);
  const [latin, capitals, cyrillic] = fonts;
  const newer = subsetOf(SERIF, `${ASCII}€`, 2);
  expect((await refused(add(newer), "WOULD_LOSE_DATA")).message).toContain(latin.etag);
  await refused(add(subsetOf(SERIF, `${ASCII}€`)), "WOULD_LOSE_DATA");
  await refused(add(newer, { etag: cyrillic.etag }), "ETAG_MISMATCH");
  await refused(add(LATIN_EXT, { etag: "none" }), "ETAG_MISMATCH");
  expect(await list()).toEqual(fonts);

  const second = await add(newer, { replace: true });
  const third = await add(subsetOf(SERIF, `Ёё${RUSSIAN}`, 2), { etag: cyrillic.etag });
  expect(await list()).toEqual([second, capitals, third]);
  const extended = await add(LATIN_EXT, { replace: true });
  expect(await list()).toEqual([second, capitals, extended, third]);
  const greek = await add(subsetOf(SERIF, "αβγ"), { etag: third.etag });
  expect(await list()).toEqual([second, capitals, extended, greek]);
});

test("another font that would hide subsets, or be hidden by them, replaces them", async () => {
  const { site, add, fonts, list } = await siteWith(LATIN, LATIN_EXT, CYRILLIC);
  await refused(add(subsetOf(MONO, "0123456789")), "WOULD_LOSE_DATA");
  const other = await add(subsetOf(MONO, ASCII + span(0xa0, 0x24f)), { replace: true });
  expect(await list()).toEqual([other, fonts[2]]);
  expect(await advanceOf(site, { font })).toBe(240);
});

test("of two versions that are registered at once, one is refused", async () => {
  const { add, list } = await siteWith(CYRILLIC);
  const outcomes = await Promise.allSettled([add(LATIN), add(subsetOf(SERIF, ASCII, 2))]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(await list()).toHaveLength(2);
});

test("an etag picks the file to get or delete; without one, GetFont gives the first and DeleteFont takes all", async () => {
  const { site, fonts, list } = await siteWith(CYRILLIC, LATIN, LATIN_EXT);
  const { getFont, deleteFont } = site.textLayout;
  const { etag } = fonts[0];
  expect(LATIN.equals((await getFont({ family: font })).data)).toBe(true);
  expect(CYRILLIC.equals((await getFont({ family: font, etag })).data)).toBe(true);
  expect(await deleteFont({ family: font, etag })).toEqual({ deletedCount: 1 });
  for (const call of [getFont, deleteFont])
    for (const gone of [etag, "no uuid"]) await refused(call({ family: font, etag: gone }), "NOT_FOUND");
  expect(await list()).toEqual(fonts.slice(1));
  expect(await deleteFont({ family: font, weight: 400 })).toEqual({ deletedCount: 2 });
});

test("a delivered image is made again when a subset joins its font or leaves it", async () => {
  const { site, add } = await siteWith(LATIN);
  const source = { kind: { $case: "blank", value: { width: 90, height: 30, color: "white" } } };
  const url = await deliver(site, source, [{ text: { spans: [{ text: "a " }, { text: "мир" }], style: { font } } }]);
  async function image() {
    // This makes the server forget what it holds in memory, which otherwise takes three seconds.
    await site.imageCache.purgeCache({ target: { $case: "imageId", value: "none" } });
    return (await visit(url)).data;
  }
  const before = await image();
  const { etag } = await add(CYRILLIC);
  expect((await image()).equals(before)).toBe(false);
  await site.textLayout.deleteFont({ family: font, etag });
  expect((await image()).equals(before)).toBe(true);
});

test("the subset of an ellipsis is used, though the text has none of its characters", async () => {
  const { site } = await siteWith(subsetOf(MONO, ASCII), subsetOf(MONO, " …"));
  const block = { text: "ab cdefg", style: { font, size: 100 }, width: 310, maxLines: 1, ellipsis: "…" };
  expect((await site.textLayout.wrapText({ block })).layout.lines).toMatchObject([{ text: "ab…", width: 180 }]);
});

test("a call reads only the subsets that its text needs", async () => {
  const { address } = await ownServer({ PLINTH_MAX_STREAM_BYTES: String((2.5 * LATIN.length) | 0) });
  const site = await newSite(address);
  for (const data of [LATIN, LATIN_EXT, CYRILLIC]) await site.textLayout.registerFont({ data, family: font });
  expect(await advanceOf(site, { font }, "a мир")).toBeGreaterThan(0);
  await refused(advanceOf(site, { font }, "ğ мир"), "LIMIT_EXCEEDED", { limit: "stream_bytes" });
});

test("the subsets of each weight and slant that a style or a span asks for are found", async () => {
  const { site, add } = await siteWith(LATIN, CYRILLIC);
  for (const style of [{ weight: 700 }, { italic: true }])
    for (const characters of [ASCII, RUSSIAN]) await add(subsetOf(MONO, characters), style);
  const spans = [{ text: "iж", weight: 800 }, { text: "\n" }, { text: "iж", italic: true }, { text: "\ni" }];
  const { layout } = await site.textLayout.wrapText({ block: { spans, style: { font, size: 100 }, width: 500 } });
  expect(layout.lines.map(({ width }) => width)).toEqual([120, 120, await advanceOf(site, { font: "serif" }, "i")]);
});

test("thin and extra-light fonts that both claim a weight of 250 get their own weights", async () => {
  const { add } = await siteWith();
  const weights = [];
  for (const name of ["NotoSerif-Thin", "NotoSerif-ExtraLight", "NotoSerif-Regular"]) {
    const data = Buffer.from(SERIF);
    const tableOf = (wanted) => tablesOf(data).find(({ tag }) => tag === wanted).data;
    tableOf("OS/2").writeUInt16BE(250, 4);
    // The name table gets one record, the PostScript name.
    const header = [0, 1, 18, 3, 1, 0x409, 6, 2 * name.length, 0];
    const words = Uint16Array.from([...header, ...Buffer.from(name)]);
    Buffer.from(words.buffer).swap16().copy(tableOf("name"));
    weights.push((await add(data)).weight);
  }
  expect(weights).toEqual([100, 200, 250]);
});

test("coverages count what sets do, and a very scattered one keeps its characters in few ranges", () => {
  const points = fc.uniqueArray(fc.nat(80)).map((list) => Uint32Array.from(list).sort());
  fc.assert(
    fc.property(points, points, (a, b) => {
      expect(countOf(coverageOf(a))).toBe(a.length);
      expect(countShared(coverageOf(a), coverageOf(b))).toBe(a.filter((point) => b.includes(point)).length);
    }),
    { seed: 23 },
  );
  const scattered = Uint32Array.from({ length: 20_000 }, (_, index) => 9 * index + ((index * index) % 7));
  const coverage = coverageOf(scattered);
  expect(coverage.length).toBeLessThanOrEqual(8 * 4096);
  expect(scattered.subarray(-200).every((point) => countShared(coverage, coverageOf(Uint32Array.of(point))))).toBe(
    true,
  );
});
