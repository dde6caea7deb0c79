import { paginate } from "plinth-sdk";
import sharp from "sharp";
import { expect, test } from "vitest";
import { newSite, refused } from "../../support/plinth.ts";
import { wrap } from "../../support/text.ts";

const plinth = await newSite();

const WITH_WEIGHTS = [
  ..."简体中文 繁體臺灣 ひらがなカナ働 한국어똠 বাংলা தமிழ் తెలుగు አማርኛ ქართული Հայերեն မြန်မာ ខ្មែរ".split(" "),
  ..."ગુજરાતી ਪੰਜਾਬੀ ಕನ್ನಡ മലയാളം ଓଡ଼ିଆ සිංහල ລາວ བོད་ཡིག ދިވެހި ܣܘܪܝܝܐ ꯃꯤꯇꯩ ᱥᱟᱱᱛᱟᱲᱤ 𞤀𞤣𞤤𞤢𞤥 ᏣᎳᎩ ᐃᓄᒃᑎᑐᑦ".split(" "),
];
const IN_ONE_WEIGHT = "ⵜⵉⴼⵉⵏⴰⵖ ߒߞߏ ꆈꌠꁱꂷ ᠮᠣᠩᠭᠣᠯ ★☆✓✗♪♫➜☐①♔⠿ 𝐀𝑏𝒞𝔡𝔼𝟙∮⨁".split(" ");

test("no script or common symbol is missing by default, whatever the family and slant", async () => {
  const text = [...WITH_WEIGHTS, ...IN_ONE_WEIGHT].join(" ");
  for (const style of [{}, { font: "serif", italic: true }, { font: "monospace", weight: 900 }])
    expect((await wrap(plinth, { text, style, width: 500 })).missingCharacters).toBe("");
});

async function inkOf(text, weight) {
  const image = await plinth
    .picture({ blank: { width: 260, height: 80, channels: 3, color: "black" } })
    .text({ text, left: 10, top: 10, style: { size: 32, weight, color: "white" } })
    .output("png")
    .toBuffer();
  return (await sharp(image).stats()).channels[0].mean;
}

test("bold is bold in every script that has weights", async () => {
  for (const text of WITH_WEIGHTS)
    expect((await inkOf(text, 700)) / (await inkOf(text, 400)), text).toBeGreaterThan(1.1);
});

test("ListFonts gives each built-in subset once, across pages, with its characters", async () => {
  const fonts = [];
  for await (const font of paginate(plinth.textLayout.listFonts, { builtIn: true }, "fonts")) fonts.push(font);
  const of = (family) => fonts.filter((font) => font.family === family);
  expect(of("Noto Sans Bengali")).toMatchObject([
    { etag: "bengali", weight: 400, minWeight: 100, maxWeight: 900, unicodeRange: expect.stringContaining("U+0980-") },
    { etag: "latin" },
    { etag: "latin-ext" },
  ]);
  const etags = of("Noto Sans JP").map(({ etag }) => etag);
  expect([etags.length > 100, new Set(etags).size]).toEqual([true, etags.length]);
});

test("GetFont gives a built-in subset at any of its weights, as a file that can be registered", async () => {
  const get = (more) => plinth.textLayout.getFont({ family: "noto sans bengali", builtIn: true, ...more });
  const { font, data, mimeType } = await get({ weight: 700 });
  expect([font.etag, font.sizeBytes, mimeType]).toEqual(["bengali", data.length, "font/woff2"]);
  expect((await plinth.textLayout.registerFont({ data, family: "Mine" })).font.unicodeRange).toContain("U+980-");
  expect((await get({ etag: "latin" })).font.etag).toBe("latin");
  for (const more of [{ etag: "greek" }, { italic: true }]) await refused(get(more), "NOT_FOUND");
});
