// The part of the text benchmark that draws title cards. Each contender gets the same fonts and new words for each card.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import sharp from "sharp";
import { compare, report, reportRatio } from "./measure.mjs";
import { Resvg, satori, TakumiRenderer } from "./peers/libraries.mjs";
import { generatePhoto } from "./photo.mjs";

const SIZE = { width: 1200, height: 630 };
const [NAVY, PURPLE] = ["#14213d", "#7b2cbf"];
/** The files' sizes are the means over this many cards, which have the same words for both contenders. */
const SIZED_CARDS = 10;
const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" width="120" height="120">
  <linearGradient id="fill" x2="1" y2="1"><stop stop-color="#f06"/><stop offset="1" stop-color="#0cf"/></linearGradient>
  <circle cx="60" cy="60" r="58" fill="url(#fill)"/><path d="M35 85L60 25L85 85z" fill="#fff"/>
</svg>`;

export async function titleCards(plinth, { rounds, words, fontPath }) {
  const fonts = Object.entries({ 400: "400Regular", 700: "700Bold" }).map(([weight, style]) => ({
    name: "Noto Sans",
    weight: Number(weight),
    data: readFileSync(fontPath(style)),
  }));
  const renderer = new TakumiRenderer();
  for (const font of fonts) await renderer.registerFont(font);
  const newTexts = () => [
    { text: words(12), top: 80, size: 72, weight: 700, color: "white" },
    { text: words(4), top: 520, size: 32, weight: 400, color: "#fca311" },
  ];
  const photo = await generatePhoto();
  const designs = {
    "on one colour": {},
    "with a logo": { logo: await sharp(Buffer.from(LOGO)).png().toBuffer() },
    "on a diagonal gradient": { gradient: true },
    "on a photo": { photo: await sharp(photo).resize(SIZE).jpeg().toBuffer() },
  };

  for (const [name, design] of Object.entries(designs)) {
    console.log(`A 1200×630 PNG with a new title of 12 words and a byline, ${name}; 1 caller`);
    const isPlain = !Object.keys(design).length;
    const contenders = {
      takumi: (texts) => withTakumi(renderer, design, texts),
      plinth: (texts) => withPlinth(plinth, design, texts),
      ...(isPlain && { satori: (texts) => withSatori(fonts, texts) }),
    };
    const kilobytes = await measureFiles(contenders, newTexts);
    const timed = Object.entries(contenders).map(([contender, draw]) => [contender, () => draw(newTexts())]);
    const rates = await compare(Object.fromEntries(timed), { callers: 1, rounds });
    report("Takumi, in process", 1000 / rates.takumi, " ms");
    report("Plinth over gRPC", 1000 / rates.plinth, " ms");
    reportRatio("Plinth against Takumi", rates.plinth / rates.takumi, { min: 0.6 });
    report("Takumi's file", kilobytes.takumi, " KB");
    report("Plinth's file", kilobytes.plinth, " KB");
    reportRatio("Plinth's file against Takumi's", kilobytes.plinth / kilobytes.takumi, { max: 1.5 });
    if (!isPlain) continue;
    report("satori and resvg, in process", 1000 / rates.satori, " ms");
    reportRatio("Plinth against satori", rates.plinth / rates.satori, { min: 1 });
  }
}

/** Returns each contender's mean size in kilobytes, and checks that they all draw much the same card. */
async function measureFiles(contenders, newTexts) {
  const kilobytes = {};
  for (let card = 0; card < SIZED_CARDS; card++) {
    const texts = newTexts();
    const reds = [];
    for (const [name, draw] of Object.entries(contenders)) {
      const file = await draw(texts);
      kilobytes[name] = (kilobytes[name] ?? 0) + file.length / 1000 / SIZED_CARDS;
      reds.push((await sharp(file).stats()).channels[0].mean);
    }
    assert.ok(Math.max(...reds) - Math.min(...reds) < 3, `the cards' mean reds differ: ${reds}`);
  }
  return kilobytes;
}

function withPlinth(plinth, { logo, gradient, photo }, texts) {
  let card = plinth.picture(photo ?? { blank: { ...SIZE, channels: 3, color: NAVY } });
  if (gradient) {
    const stops = [NAVY, PURPLE].map((color, offset) => ({ color, offset }));
    card = card.draw({ box: {}, paint: { gradient: { end: { x: SIZE.width, y: SIZE.height }, stops } } });
  }
  if (logo) card = card.overlay(logo, { left: 1040, top: 480 });
  for (const { text, top, ...style } of texts) card = card.text({ text, left: 80, top, width: 1040, style });
  return card.output("png").toBuffer();
}

function withTakumi(renderer, { logo, gradient, photo }, texts) {
  const style = { ...SIZE, backgroundColor: NAVY };
  // This is the angle of the card's diagonal.
  if (gradient) style.backgroundImage = `linear-gradient(117.7deg, ${NAVY}, ${PURPLE})`;
  const children = texts.map((text) => ({ type: "text", text: text.text, style: cssOf(text) }));
  const data = logo ?? photo;
  if (!data) return renderer.render({ type: "container", style, children }, SIZE);
  const src = logo ? "logo" : "photo";
  const box = logo ? { left: 1040, top: 480, width: 120, height: 120 } : { left: 0, top: 0, ...SIZE };
  children.unshift({ type: "image", src, style: { position: "absolute", ...box } });
  return renderer.render({ type: "container", style, children }, { ...SIZE, images: [{ src, data }] });
}

async function withSatori(fonts, texts) {
  const box = (style, children) => ({ type: "div", props: { style: { display: "flex", ...style }, children } });
  const children = texts.map((text) => box(cssOf(text), text.text));
  const svg = await satori(box({ ...SIZE, background: NAVY }, children), { ...SIZE, fonts });
  // satori has turned the text into paths, so resvg need not spend time on the machine's fonts.
  return new Resvg(svg, { font: { loadSystemFonts: false } }).render().asPng();
}

function cssOf({ top, size, weight, color }) {
  const font = { fontFamily: "Noto Sans", fontSize: size, fontWeight: weight };
  return { position: "absolute", left: 80, top, width: 1040, color, ...font };
}
