import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { as, BLUE, expectNear, paint, RED, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { dataUrl, drawSvg, inkOf, svg } from "../../support/svg.ts";

const plinth = client();
const box = (more = "") => `<rect width="50" height="50" ${more}/>`;
const styled = (css, more = "") => `<style>${css}</style>${box(more)}`;
const colorOf = async (body, root = "") => (await drawSvg(plinth, body, root)).at(20, 20);

test.each([
  ["a variable on :root", styled(":root{--a:blue} rect{fill:var(--a)}")],
  ["an inherited variable in an attribute", `<g style="--a:blue">${box('fill="var(--a)"')}</g>`],
  ["nested fallbacks", box('style="fill:var(--a,var(--b, blue))"')],
  ["a variable within a colour", box('style="--b:255;fill:rgb(0 0 var(--b))"')],
  ["a cycle of variables", box('style="--a:var(--b);--b:var(--a);fill:var(--a,blue)"')],
  ["an undefined variable, which inherits", `<g fill="blue">${box('fill="red" style="fill:var(--a)"')}</g>`],
  [
    "a variable of each <use>",
    `<defs><g id="b">${box('fill="var(--a)"')}</g></defs><use href="#b" style="--a:blue"/><use href="#b" x="60" style="--a:red"/>`,
  ],
  ["light-dark()", box('style="color-scheme:light dark;fill:light-dark(blue,red)"')],
  ["light-dark() in a dark scheme", box('style="color-scheme:dark;fill:light-dark(red,blue)"')],
  [
    "the light scheme's rules",
    styled(
      "@media (prefers-color-scheme:light){rect{fill:blue}} @media print,(prefers-color-scheme:dark){rect{fill:red}}",
    ),
  ],
  ["an invalid later value", box('style="fill:blue;fill:oklch(nonsense);fill:undefined"')],
  ["!important", styled("rect{fill:blue!important}", 'style="fill:red"')],
  ["a rule outside any layer", styled("rect{fill:blue} @layer a{#b{fill:red}}", 'id="b"')],
  ["a nested rule", styled("svg{&amp; rect{fill:blue}}")],
  ["an animation's end", styled("rect{fill:blue;opacity:0;animation:in 1s forwards} @keyframes in{to{opacity:1}}")],
  [
    "the end of a frozen <animate> or <set>",
    `<rect width="0" height="50" opacity="0" fill="red"><set attributeName="fill" to="blue" begin="1s"/>
      <animate attributeName="opacity" values="0;1;" dur="1s" fill="freeze"/>
      <animate attributeName="width" to="50" dur="1s" fill="freeze"/></rect>`,
  ],
  [
    "no <animate> that reverts, repeats or waits for an event",
    `<rect width="50" height="50" fill="blue"><animate attributeName="fill" to="red" dur="1s"/>
      <animate attributeName="fill" to="red" dur="1s" fill="freeze" repeatCount="indefinite"/>
      <set attributeName="fill" to="red" begin="click"/><set attributeName="scale" to="2"/></rect>`,
  ],
  ["a radius in CSS", '<circle style="r:calc(2 * 30px)" fill="blue"/>'],
  [
    "the first child of a <switch> that applies",
    `<switch>${box('systemLanguage="fr"')}${box('fill="blue"')}${box()}</switch>`,
  ],
])("a fill follows %s", async (_, body) => {
  expectNear(await colorOf(body), [...BLUE, 255]);
});

test.each([
  ["oklch(0.7 0.15 150)", [76, 184, 106]],
  ["oklab(0.452 -0.0325 -0.3115)", BLUE],
  ["lab(54.29 80.8 69.89)", RED],
  ["lch(54.29 106.84 40.86)", RED],
  ["hwb(240 20% 20%)", [51, 51, 204]],
  ["color(display-p3 1 0.6 0)", [255, 147, 0]],
  ["color-mix(in srgb, currentColor 20%, blue)", [51, 0, 204]],
])("%s is drawn as a fill, a stroke, a gradient's stop and a background", async (color, wanted) => {
  const stop = `<linearGradient id="g"><stop stop-color="${color}"/></linearGradient>`;
  const places = [
    [box(`fill="${color}"`), ""],
    [`<path d="M0 20h50" style="stroke:${color};stroke-width:9"/>`, ""],
    [stop + box('fill="url(#g)"'), ""],
    ["", `style="background:${color}"`],
  ];
  for (const [body, root] of places) expectNear(await colorOf(body, `color="red" ${root}`), [...wanted, 255], 2);
});

test("the rule of the highest specificity wins, and of those the last", async () => {
  const selectors = Object.entries({
    "*": 0,
    ":where(#b)": 0,
    rect: 1,
    "svg > rect": 2,
    ".c": 10,
    "[id]": 10,
    "rect:not(.d)": 11,
    ":is(#b, a)": 100,
  });
  const rules = fc.array(fc.constantFrom(...selectors), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(rules, async (list) => {
    const css = list.map(([selector], index) => `${selector}{--i:${40 * index};fill:rgb(var(--i) 0 0)}`).join("");
    const winner = list.findLastIndex(([, rank]) => list.every(([, other]) => other <= rank));
    expect((await colorOf(styled(css, 'id="b" class="c"')))[0]).toBe(40 * winner);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("the background fills the bars beside the view box, and lies behind the drawing", async () => {
  const seen = await drawSvg(
    plinth,
    styled(":root{background-color:red}", 'x="500" fill="blue"'),
    'viewBox="500 0 50 50"',
  );
  expect([seen.at(0, 0), seen.at(100, 50), seen.at(199, 99)].map((pixel) => pixel[0])).toEqual([255, 0, 255]);
});

test.each([
  ['style="transform:scale(0.2);transform-box:fill-box;transform-origin:center"', [20, 20, 30, 30]],
  ['transform="rotate(180)" transform-origin="center"', [150, 50, 200, 100]],
  ['x="1in" y="15pt"', [96, 20, 146, 70]],
])("a box with %s is placed as in a browser", async (more, bounds) => {
  expect(Object.values(inkOf(await drawSvg(plinth, box(more))))).toEqual(bounds);
});

const image = (url) => `<image width="40" height="40" href="${url}"/>`;

test.each(["WEBP", "AVIF", "GIF", "BMP", "ICO", "JPEG", "PNG"])(
  "an embedded %s is drawn, whatever its type",
  async (format) => {
    const png = await paint(16, 16, () => BLUE)
      .png()
      .toBuffer();
    const { data } = await transform(plinth, png, [], as(format));
    for (const type of [`image/${format.toLowerCase()}`, "image/png", ""])
      expectNear(await colorOf(image(dataUrl(data, type))), [...BLUE, 255], 6);
  },
);

test("an embedded photo is upright, and an embedded SVG has its styles", async () => {
  const photo = await paint(32, 32, (x) => (x < 16 ? RED : BLUE))
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  expectNear((await drawSvg(plinth, image(dataUrl(photo, "image/jpeg")))).at(35, 5), [...RED, 255], 8);
  const inner = encodeURIComponent(svg("", 'viewBox="0 0 1 1" style="background:hwb(240 0% 0%)"').toString());
  expectNear(await colorOf(image(`data:image/svg+xml,${inner}`)), [...BLUE, 255]);
});

test("a damaged embedded image is refused", async () => {
  const png = await sharp({
    create: { width: 99, height: 99, channels: 3, noise: { type: "gaussian" }, background: "red" },
  })
    .png()
    .toBuffer();
  for (const data of [png.subarray(0, 9000), "no image"]) {
    const error = await refused(colorOf(image(dataUrl(data, "image/png"))), "IMAGE_UNREADABLE");
    expect(error.message).toContain("an image within source");
  }
});

const doubled = (count, line) => Array.from({ length: count }, (_, index) => line(index + 1, index)).join("");

test.each([
  ["clip-path: circle(", svg(box('style="clip-path:circle(9px)"'))],
  ["background image", svg("", 'style="background:linear-gradient(red,blue)"')],
  ["transform: rotateY(", svg(box('style="transform:rotateY(40deg)"'))],
  ["nested more than 256 deep", svg("<g>".repeat(300) + "</g>".repeat(300))],
  ["variables expand", svg(box(`style="--0:ab;${doubled(40, (a, b) => `--${a}:var(--${b}) var(--${b});`)}"`))],
  [
    "entities expand",
    `<!DOCTYPE svg [<!ENTITY e0 "a">${doubled(40, (a, b) => `<!ENTITY e${a} "&e${b};&e${b};">`)}]>${svg("&e40;")}`,
  ],
  [
    "<use> repeats",
    svg(
      `<path id="u0" fill="var(--a)" d="${"M0 0".repeat(9999)}"/>${doubled(30, (a, b) => `<g id="u${a}">${`<use href="#u${b}"/>`.repeat(2)}</g>`)}`,
    ),
  ],
  ["100,000 characters of text", svg(`<text>${"a".repeat(100_001)}</text>`)],
])("the refusal says: %s", async (message, document) => {
  expect((await refused(transform(plinth, Buffer.from(document)), "IMAGE_UNREADABLE")).message).toContain(message);
});

test.each([
  ['<path d="M0 50h200"', { left: 20, right: 120 }],
  ['<line y1="50" x2="100%" y2="50"', { left: 20, right: 120 }],
  ['<polyline points="0,50 100,50 200,50"', { left: 20, right: 120 }],
  ['<polygon points="0,50 100,50"', { left: 20, right: 100 }],
  ['<rect x="20" y="10" width="120" height="80"', { left: 60, top: 9, right: 141, bottom: 91 }],
  ['<rect x="60" y="10" width="80" height="80" rx="99"', { left: 76, top: 17, right: 141, bottom: 91 }],
  ['<circle cx="100" cy="50" r="40"', { left: 59, top: 26, right: 133, bottom: 91 }],
  ['<ellipse cx="100" cy="50" rx="40" ry="40"', { left: 59, top: 26, right: 133, bottom: 91 }],
])("dashes are in units of pathLength on %s/>", async (shape, wanted) => {
  const dashes = 'fill="none" stroke="red" stroke-width="2" stroke-dasharray="5,10" stroke-dashoffset="-1"';
  const one = `${shape} id="a" pathLength="10"/>`;
  for (const body of [`<g ${dashes}>${one}</g>`, `<defs>${one}</defs><use href="#a" ${dashes}/>`]) {
    const ink = inkOf(await drawSvg(plinth, body));
    expectNear(
      Object.keys(wanted).map((side) => ink[side]),
      Object.values(wanted),
      1,
    );
  }
});
