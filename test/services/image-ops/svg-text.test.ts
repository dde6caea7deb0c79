import { expect, test } from "vitest";
import { compress } from "woff2-encoder";
import { deliver, fetched, store, stored, visit } from "../../support/delivery.ts";
import { noto } from "../../support/fonts.ts";
import { as, blank, expectNear, file, rgbaOf, transform } from "../../support/images.ts";
import { client, newKey, newSite, refused } from "../../support/plinth.ts";
import { dataUrl, drawSvg, inkOf, svg, XHTML } from "../../support/svg.ts";
import { fetchingServer } from "../image-cache/support.ts";

const { server, origin } = await fetchingServer();
const plinth = client({ address: server.address });
const text = (content, more = "") => `<text x="10" y="50" font-size="30" ${more}>${content}</text>`;
const boundsOf = async (body, counts = undefined) => inkOf(await drawSvg(plinth, body), counts);
const expectBounds = (actual, wanted) =>
  expectNear(
    Object.keys(wanted).map((side) => actual[side]),
    Object.values(wanted),
    2,
  );
const isRed = ([r, g, , alpha]) => r > 200 && g < 50 && alpha > 100;
const MONO = noto("Sans Mono");

/** Returns where TextLayout puts the ink of the same text. */
async function measured(content, style = {}) {
  const { ink } = await plinth.textLayout.measureText({ text: content, style: { size: 30, ...style } });
  return { left: 10 + ink.left, top: 50 + ink.top, right: 10 + ink.right, bottom: 50 + ink.bottom };
}

test.each([
  ['font-family="serif"', { font: "serif" }],
  ['font-family="monospace"', { font: "monospace" }],
  [`font-family="'Times New Roman'"`, { font: "serif" }],
  ['font-family="Unheard Of, Consolas"', { font: "monospace" }],
  ['font-family="Helvetica, Noto Color Emoji"', {}],
  [`style="font: italic 900 22.5pt/1.2 'Noto Serif'"`, { font: "serif", weight: 900, italic: true }],
  ['letter-spacing="0.1em"', { letterSpacing: 3 }],
])("text with %s gets its font", async (more, style) => {
  expectBounds(await boundsOf(text("illicit 1", more)), await measured("illicit 1", style));
});

test("a character that no font has is drawn as a box, as in a browser", async () => {
  expectBounds(await boundsOf(text("a\u{10FFF0}")), await measured("a\u{10FFF0}"));
});

test.each(["مرحبا بكم", "שלום", "สวัสดี", "日本語", "한국어", "தமிழ்", "★✓"])(
  "%s has a built-in font",
  async (content) => {
    expectBounds(await boundsOf(text(content)), await measured(content));
  },
);

test("emoji are in colour, and Han characters follow the language", async () => {
  expect((await boundsOf(text("🟥"), ([r, g]) => r > g + 100)).right).toBeGreaterThan(35);
  const [japanese, chinese] = await Promise.all(
    ["ja", "zh"].map((lang) => drawSvg(plinth, text("直", `xml:lang="${lang}"`))),
  );
  expect(japanese.data.equals(chinese.data)).toBe(false);
});

// A full block in the monospace font is 12 pixels wide at this size.
const blocks = (content, more = "") => `<text font-family="monospace" font-size="20" y="50" ${more}>${content}</text>`;
const red = (more = "") => `<tspan fill="red" ${more}>█</tspan>`;

test.each([
  ["an anchor", blocks(`█${red()}`, 'x="50%" text-anchor="middle"'), { left: 100, right: 112 }],
  ["right-to-left text", blocks(red(), 'x="100" direction="rtl"'), { right: 100 }],
  ["collapsed spaces", blocks(`\n  █ \n ${red()}`), { left: 24 }],
  ["preserved spaces", blocks(`  █  ${red()}`, 'xml:space="preserve"'), { left: 60 }],
  ["lists of positions", blocks(`██${red()}`, 'x="0 70" dx="0 0 8"'), { left: 90 }],
  ["word spacing", blocks(`█ ${red()}`, 'word-spacing="30"'), { left: 54 }],
  ["textLength", blocks(`██${red()}`, 'textLength="150"'), { left: 138, right: 150 }],
  [
    "stretched glyphs",
    blocks(`██${red()}`, 'textLength="150" lengthAdjust="spacingAndGlyphs"'),
    { left: 100, right: 150 },
  ],
  ["rotation", blocks(red('rotate="90"'), 'x="50"'), { top: 50, bottom: 62 }],
  ["a column", blocks(`█${red()}`, 'x="50" writing-mode="tb"'), { top: 62, bottom: 74 }],
  [
    "a path",
    `<path id="p" d="M50 0V100"/>${blocks(`<textPath href="#p" startOffset="30%">█${red()}</textPath>`)}`,
    { top: 42, bottom: 54 },
  ],
  [
    "a clip",
    `<clipPath id="c">${blocks(`█${red()}`, 'x="30"')}</clipPath><rect width="200" height="99" fill="red" clip-path="url(#c)"/>`,
    { left: 30, right: 54 },
  ],
  [
    "the font of a <use>",
    '<defs><text id="t" y="50">██</text></defs><use href="#t" fill="red" style="font:50px monospace"/>',
    { right: 60 },
  ],
  [
    "one gradient for all spans",
    `<linearGradient id="g"><stop offset=".75"/><stop offset=".75" stop-color="red"/></linearGradient>${blocks("██<tspan>██</tspan>", 'fill="url(#g)"')}`,
    { left: 36, right: 48 },
  ],
  [
    "an underline",
    blocks("a b c", 'fill="red" stroke="red" text-decoration="underline"'),
    { left: 0, right: 60, bottom: 53 },
  ],
])("text is placed by %s", async (_, body, wanted) => {
  expectBounds(await boundsOf(body, isRed), wanted);
});

test("baselines move the text", async () => {
  expectBounds(await boundsOf(text("xx", 'dominant-baseline="middle"')), { top: 42, bottom: 58 });
  expectBounds(await boundsOf(text('<tspan baseline-shift="20">x</tspan>')), { bottom: 30 });
});

const branded = (css = "") => svg(`<style>${css}</style>${text("illicit", 'font-family="Brand, serif"')}`);
const rightOf = async (image) => inkOf(await rgbaOf(image)).right;
const widths = async () => ({
  mono: (await measured("illicit", { font: "monospace" })).right,
  serif: (await measured("illicit", { font: "serif" })).right,
});

test("an embedded font is used by its own file alone", async () => {
  const { mono, serif } = await widths();
  const before = await transform(plinth, branded());
  expectNear([await rightOf(before)], [serif], 2);
  for (const font of [MONO, await compress(MONO)]) {
    const css = `@font-face{font-family:"brand";src:local("x"),url(${dataUrl(font)}) format("woff2")}`;
    expectNear([await rightOf(await transform(plinth, branded(css)))], [mono], 2);
    expect((await transform(plinth, branded())).data).toEqual(before.data);
  }
}, 60_000);

test("a site's font reaches its SVGs from every kind of source, and no other site's", async () => {
  const { mono, serif } = await widths();
  const [site, other] = [await newSite(server.address), await newSite(server.address)];
  await site.textLayout.registerFont({ data: MONO, family: "Brand" });
  const key = await newKey(site, ["images:use", "images:fetch"]);
  origin.routes["/"] = branded();
  for (const source of [file(branded()), stored(await store(site, branded())), fetched(origin.url())]) {
    const overlaid = await transform(key, blank({ width: 200, height: 100, color: "transparent", channels: 4 }), [
      { overlay: { source } },
    ]);
    expectNear([await rightOf(await transform(key, source)), await rightOf(overlaid)], [mono, mono], 2);
  }
  async function* upload() {
    yield { request: { output: as("PNG") } };
    yield { chunk: branded() };
  }
  const chunks = [];
  for await (const { chunk } of key.imageOps.transformStream(upload())) chunks.push(chunk);
  expectNear([await rightOf({ data: Buffer.concat(chunks) })], [mono], 2);
  expectNear([await rightOf(await transform(other, branded()))], [serif], 2);
});

test("a delivered SVG follows a change of the site's fonts", async () => {
  const { mono, serif } = await widths();
  const site = await newSite(server.address);
  origin.routes["/"] = branded();
  const urls = [await deliver(site, file(branded())), await deliver(site, fetched(origin.url()))];
  const seen = () => Promise.all(urls.map(async (url) => rightOf(await visit(url))));
  expectNear(await seen(), [serif, serif], 2);
  await site.textLayout.registerFont({ data: MONO, family: "Brand" });
  expectNear(await seen(), [mono, mono], 2);
  await site.textLayout.deleteFont({ family: "Brand" });
  expectNear(await seen(), [serif, serif], 2);
});

const label = (html, more = 'x="20" y="10" width="160" height="80"') =>
  `<foreignObject ${more}><div ${XHTML} style="font:20px/30px monospace;color:red">${html}</div></foreignObject>`;

test.each([
  ["plain text", "██", { left: 20, right: 44 }],
  ["alignment and breaks", '<p style="margin:0;text-align:right">█<br/>███</p>', { left: 144, right: 180, bottom: 68 }],
  ["wrapping", "████████ ████████", { right: 116, bottom: 68 }],
  [
    "a span's colour and size",
    '<font color="black">██</font><span style="font-size:10px">██</span>',
    { left: 44, right: 56 },
  ],
  [
    "Mermaid's cell",
    '<div style="display:table-cell;white-space:nowrap;text-align:center"><span><p style="margin:0"><font color="black">████</font><br/>██</p></span></div>',
    { left: 32, right: 56 },
  ],
])("a label keeps %s", async (_, html, wanted) => {
  expectBounds(await boundsOf(label(html), isRed), wanted);
});

test("a label that is a little too wide for its box loses no character", async () => {
  const html = '<div style="white-space:nowrap"><font color="black">██████████████</font>█</div>';
  expectBounds(await boundsOf(label(html), isRed), { left: 163, right: 173 });
});

test("draw.io's label is centred on its point, and its fallbacks are not drawn", async () => {
  const feature = 'requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"';
  const flex =
    "display:flex;align-items:unsafe center;justify-content:unsafe center;width:1px;height:1px;padding-top:60px;margin-left:120px";
  const html = `<div style="${flex}"><div style="font-size:0"><div style="display:inline-block;font-size:20px;white-space:nowrap">██ ██</div></div></div>`;
  const object = label(html, `width="100%" height="100%" ${feature} style="overflow:visible"`);
  const { left, top, right, bottom } = await boundsOf(
    `<switch>${object}${text("a")}</switch><switch><g ${feature}/>${text("b")}</switch>`,
  );
  expectNear([left, right, (top + bottom) / 2], [90, 150, 60], 2);
});

test("Figma's background blur draws nothing, as in an <img>", async () => {
  const blur = label('<div style="backdrop-filter:blur(9px);clip-path:url(#a);height:100%;width:100%"></div>');
  expect(await boundsOf(text("abc") + blur)).toEqual(await boundsOf(text("abc")));
});

test.each([
  ["text", (content, css) => text(content.replaceAll("span", "tspan"), `style="${css}"`)],
  ["a label", (content, css) => label(`<div style="${css}">${content}</div>`)],
])("small capitals in %s are scaled capitals", async (_, body) => {
  const small = (content) => `<span style="font-size:70%">${content}</span>`;
  for (const [css, wanted] of [
    ["font-variant:small-caps", `H${small("IG")} 1`],
    ["font-variant-caps:all-small-caps", `${small("HIG")} 1`],
  ])
    expectBounds(await boundsOf(body("Hig 1", css)), await boundsOf(body(wanted, "")));
});

test.each([
  ['<foreignObject> holds the element "img"', label('a<img src="a.png"/>')],
  ['<foreignObject> holds the element "table"', label("<table/>")],
  ['clip-path: url("#a") within <foreignObject>', label('<div style="clip-path:url(#a)">a</div>')],
  ["font-variant: unicase", text("a", 'font-variant="unicase"')],
  [
    '@font-face for "a" is not a TTF',
    `<style>@font-face{font-family:a;src:url(${dataUrl("no font")})}</style>${text("a", 'font-family="a"')}`,
  ],
])("the refusal says: %s", async (message, body) => {
  expect((await refused(drawSvg(plinth, body), "IMAGE_UNREADABLE")).message).toContain(message);
});
