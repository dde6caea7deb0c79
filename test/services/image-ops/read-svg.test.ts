import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { noto } from "../../support/fonts.ts";
import { BLUE, expectNear, file, paint, pngClaiming, RED, rgbaOf, step, transform } from "../../support/images.ts";
import { client, newFolder, refused } from "../../support/plinth.ts";

const plinth = client();
const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
const svg = (body, size = 'width="20" height="10"') => `<svg ${NAMESPACES} ${size}>${body}</svg>`;
const BOX = '<rect id="box" width="10" height="10" fill="blue"/>';
const RED_PAINT = '<linearGradient id="paint"><stop stop-color="red"/></linearGradient>';
const PLAIN = svg(`<title>Café</title>${BOX}`);
const draw = async (text, steps = []) => rgbaOf(await transform(plinth, Buffer.from(text), steps));
const utf16 = (text) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${text}`, "utf16le");

test("an SVG that is not UTF-8 and declares nothing is refused with the cause", async () => {
  const error = await refused(transform(plinth, Buffer.from(PLAIN, "latin1")), "IMAGE_UNREADABLE");
  expect(error.message).toContain("not valid UTF-8");
});

test.each([
  ["plain", PLAIN],
  ["with a BOM and blank lines", `\ufeff\r\n\r\n<?xml version="1.0"?>\r\n${PLAIN}`],
  ["in UTF-16", utf16(PLAIN)],
  ["in big-endian UTF-16", utf16(PLAIN).swap16()],
  ["in Latin-1", Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${PLAIN}`, "latin1")],
  ["after a long comment", `<!-- ${"it's <free> ".repeat(5000)} -->\n${PLAIN}`],
  [
    "with a doctype and entities",
    `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [\n<!ENTITY ink "blue"> <!-- it's > -->]>${PLAIN.replace("blue", "&ink;")}`,
  ],
  ["without a namespace", `<svg width="20" height="10">${BOX}</svg>`],
  ["with only a viewBox", svg(BOX, 'viewBox="0 0 20 10"')],
  ["compressed", gzipSync(PLAIN)],
])("an SVG %s is read", async (_, text) => {
  const { info } = await plinth.imageOps.inspect({ source: file(Buffer.from(text)) });
  expect(info).toMatchObject({ format: "IMAGE_FORMAT_SVG", width: 20, height: 10, channels: 4 });
  const seen = await draw(text);
  expectNear(
    [seen.at(2, 2), seen.at(15, 2)],
    [
      [...BLUE, 255],
      [0, 0, 0, 0],
    ],
  );
});

test("an enlarged SVG is drawn at its new size", async () => {
  const seen = await draw(PLAIN, [{ resize: { width: 800 } }]);
  expect([seen.at(399, 200)[3], seen.at(400, 200)[3]]).toEqual([255, 0]);
});

test("so is each variant of it", async () => {
  const variants = [800, 400].map((width) => ({ steps: [step({ resize: { width } })] }));
  const { images } = await plinth.imageOps.transformMany({ source: file(Buffer.from(PLAIN)), variants });
  const seen = await rgbaOf(images[1]);
  expect([seen.at(199, 100)[3], seen.at(200, 100)[3]]).toEqual([255, 0]);
});

test("text is set in the bundled font", async () => {
  const ink = async (text) => {
    const { data } = await draw(
      svg(`<text y="40" font-size="40" font-family="Arial">${text}</text>`, 'width="200" height="50"'),
    );
    return data.filter((sample, at) => at % 4 === 3 && sample > 128).length;
  };
  // Without a font, every letter would be the same box.
  expect(await ink("WWW")).toBeGreaterThan(2 * (await ink("iii")));
});

test.each([
  ["that ends early", PLAIN.slice(0, -9), "cannot be read as SVG"],
  ["within a web page", `<!DOCTYPE html><html>${PLAIN}</html>`, "not an image"],
  ["that inflates without end", gzipSync(svg(" ".repeat(33 * 2 ** 20))), "more than 32 MiB"],
])("an SVG %s is refused", async (_, text, message) => {
  expect((await refused(draw(text), "IMAGE_UNREADABLE")).message).toContain(message);
});

test("an SVG loads no file and no URL, though it may hold what they would give", async () => {
  const resources = {
    "red.png": [
      "image/png",
      await paint(20, 10, () => RED)
        .png()
        .toBuffer(),
    ],
    "red.svg": ["image/svg+xml", svg(`${RED_PAINT}<rect id="red" width="20" height="10" fill="red"/>`)],
    "mono.ttf": ["font/ttf", noto("Sans Mono")],
    "red.css": ["text/css", "rect { fill: red }"],
    "red.dtd": ["application/xml-dtd", '<!ENTITY ink "red">'],
  };
  const folder = newFolder();
  for (const [name, [, body]] of Object.entries(resources)) writeFileSync(join(folder, name), body);
  const asked = [];
  const origin = createServer((request, response) => {
    asked.push(request.url);
    response.end(resources[request.url.slice(1)]?.[1]);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => origin.close());
  await once(origin, "listening");

  const documents = (at) => [
    svg(`<image width="20" height="10" href="${at("red.png")}"/>`),
    svg(`<image width="20" height="10" xlink:href="${at("red.svg")}"/>`),
    svg(`<style>@import url("${at("red.css")}");</style>${BOX}`),
    svg(`<filter id="f"><feImage href="${at("red.png")}"/></filter><g filter="url(#f)">${BOX}</g>`),
    svg(`<include xmlns="http://www.w3.org/2001/XInclude" href="${at("red.svg")}"/>`),
    svg(`<rect width="20" height="10" style="--a:url(${at("red.svg")}#paint);fill:var(--a)"/>`),
    svg(`<use href="${at("red.svg")}#red"/>`),
    `<?xml-stylesheet type="text/css" href="${at("red.css")}"?>${svg(BOX)}`,
    `<!DOCTYPE svg [<!ENTITY red SYSTEM "${at("red.svg")}">]>${svg("&red;")}`,
    `<!DOCTYPE svg SYSTEM "${at("red.dtd")}">${svg(BOX.replace("blue", "&ink;"))}`,
    `<!DOCTYPE svg [<!ENTITY % more SYSTEM "${at("red.dtd")}"> %more;]>${svg(BOX.replace("blue", "&ink;"))}`,
  ];
  const redOf = (text) =>
    draw(text).then(
      (seen) => seen.at(2, 2)[0],
      async (error) => (await refused(Promise.reject(error), "IMAGE_UNREADABLE")) && 0,
    );
  const lettered = async (url) =>
    (await draw(svg(`<style>@font-face{font-family:a;src:url(${url})}</style><text y="9" font-family="a">iii</text>`)))
      .data;
  const withoutFont = await lettered("");
  for (const base of [folder, `file://${folder}`, `http://127.0.0.1:${origin.address().port}`]) {
    for (const text of documents((name) => `${base}/${name}`)) expect(await redOf(text), text).toBe(0);
    expect(await lettered(`${base}/mono.ttf`)).toEqual(withoutFont);
  }
  expect(asked).toEqual([]);

  const held = (name) => `data:${resources[name][0]};base64,${Buffer.from(resources[name][1]).toString("base64")}`;
  for (const text of documents(held).slice(0, 4)) expect(await redOf(text), text).toBe(255);
  expect(await lettered(held("mono.ttf"))).not.toEqual(withoutFont);
});

test("the images within an SVG count against the limit, however they are written", async () => {
  const holding = (...urls) =>
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${urls.map((url) => `<image width="9" height="9" href="${url}"/>`).join("")}</svg>`,
    );
  const png = await pngClaiming(9000, 9000);
  const plain = `data:image/png;base64,${png.toString("base64")}`;
  const urls = [
    plain.replace(/.{30}/g, "$&&#10;"),
    `data:image/png,${png.toString("hex").replace(/../g, "%$&")}`,
    `data:image/svg+xml;base64,${holding(plain).toString("base64")}`,
  ];
  await refused(transform(plinth, holding(...urls)), "LIMIT_EXCEEDED", { limit: "source_pixels", actual: "243000000" });
});
