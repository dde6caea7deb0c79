import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { as, raw, rgbaOf } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { lacksPoppler, PDF, paintOf, SVG, textOfPdf } from "./render-support.ts";

const plinth = client();
const words = (length) => Array.from({ length }, (_, index) => `word${index}`).join(" ");
const BOX = { text: words(40), left: 10, top: 20, width: 200, height: 70 };

async function flow(block, more = {}) {
  const messages = [];
  for await (const message of plinth.textLayout.flowText({ block: { ...BOX, ...block }, ...more }))
    messages.push(message);
  return messages;
}
const linesOf = ({ layout }) => layout.lines.map((line) => line.text);
const fileOf = (messages) => Buffer.concat(messages.flatMap(({ document }) => document?.data ?? []));

test("each page is an image of its own lines, with the box's margins", async () => {
  const pages = await flow({});
  expect(pages.map(({ page }) => page)).toEqual([0, 1, 2, 3, 4]);
  expect(pages.flatMap(linesOf).join(" ")).toBe(BOX.text);
  expect(pages[3].image).toMatchObject({ width: 220, height: 110, mimeType: "image/png" });
  const [alone] = await flow({ text: linesOf(pages[3]).join(" ") });
  expect(Buffer.compare(alone.image.data, pages[3].image.data)).toBe(0);
  expect(Buffer.compare(pages[2].image.data, pages[3].image.data)).not.toBe(0);
  expect((await rgbaOf(alone.image)).at(0, 0)).toEqual([255, 255, 255, 255]);
});

test("pages take a size, a background and a format", async () => {
  const page = { pageWidth: 300, pageHeight: 150, background: "blue" };
  const [{ image }] = await flow({ text: "" }, { ...page, output: as("GIF") });
  const [, { document, layout }] = await flow({}, { ...page, ...SVG });
  expect([image.mimeType, document.mimeType]).toEqual(["image/gif", "image/svg+xml"]);
  for (const { width, height, at } of [await rgbaOf(image), await rgbaOf(document)])
    expect([width, height, at(299, 149)]).toEqual([300, 150, [0, 0, 255, 255]]);
  expect(`${Buffer.from(document.data)}`).toContain(`<title>${layout.lines[0].text}\n`);
});

test.skipIf(lacksPoppler)("a book is one small PDF, whose pages have their layouts' text", async () => {
  const text = words(2000);
  const messages = await flow({ text, height: 220, justify: "JUSTIFY_LEFT" }, PDF);
  const pages = messages.filter(({ layout }) => layout);
  expect(pages.length).toBeGreaterThan(60);
  expect(messages.at(-1).document).toMatchObject({ pages: pages.length, width: 220, mimeType: "application/pdf" });
  const pdf = fileOf(messages);
  const read = textOfPdf(pdf).split("\f").slice(0, -1);
  expect(read.map((page) => page.trim().split(/\n+/))).toEqual(pages.map(linesOf));
  expect(pdf.length / pages.length).toBeLessThan(900);
});

test("a large PDF comes in pieces", async () => {
  const noise = raw({ data: randomBytes(3 * 700 * 700), width: 700, height: 700, channels: 3 });
  const style = { size: 900, paint: paintOf({ image: noise }) };
  const messages = await flow({ text: "W", width: 1000, height: 1300, style }, PDF);
  expect(messages.map(({ document }) => document?.data.length).slice(0, 2)).toEqual([undefined, 2 ** 20]);
  expect(fileOf(messages).toString("latin1")).toMatch(/^%PDF-.*%%EOF\n$/s);
});

test("a box too small for a line or off the page, and too many pixels, are refused", async () => {
  await refused(flow({ height: 5 }), "FIELD_INVALID", { field: "block.height" });
  await refused(flow({ left: -1 }), "FIELD_INVALID", { field: "page_width" });
  await refused(flow({ height: undefined }), "FIELD_INVALID", { field: "block.height" });
  await refused(flow({ text: "a\n".repeat(10_001), height: 25 }), "LIMIT_EXCEEDED", { limit: "frames" });
  const large = { pageWidth: 9000, pageHeight: 9000 };
  await refused(flow({ text: words(80) }, large), "LIMIT_EXCEEDED", { limit: "result_pixels" });
});
