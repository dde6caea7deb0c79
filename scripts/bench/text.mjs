import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import sharp from "sharp";
import { compare, report, reportRatio, seededRandom } from "./measure.mjs";
import { Resvg, satori } from "./peers/libraries.mjs";

const WIDTH = 600;
const DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
/** This is more texts than a round can use. */
const TEXTS_A_ROUND = 1000;
const fontPath = (style) =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/noto-sans/${style}/NotoSans_${style}.ttf`);
const random = seededRandom();
const letters = (count) => Array.from({ length: count }, () => String.fromCharCode(97 + random(26))).join("");
/** The words are random, so that no cache can help. */
const words = (count) => Array.from({ length: count }, () => letters(2 + random(8))).join(" ");

export async function run(stage, { rounds }) {
  const plinth = await stage.plinth();
  const wrap = async (text, font) =>
    (await plinth.textLayout.wrapText({ block: { text, width: WIDTH, style: { font } } })).layout;
  await againstImager(stage, wrap, { font: "Noto Sans", path: fontPath("400Regular"), rounds });
  // Imager's speed depends on the font far more than Plinth's does.
  if (existsSync(DEJAVU)) {
    const { family } = await plinth.textLayout.registerFont({ data: readFileSync(DEJAVU) });
    await againstImager(stage, wrap, { font: family, path: DEJAVU, rounds });
  } else console.log("Skipped: DejaVu Sans is not installed (Debian's fonts-dejavu-core).");
  await growth(wrap, rounds);
  await titleCard(plinth, rounds);
}

async function againstImager(stage, wrap, { font, path, rounds }) {
  console.log(`1,000 new random words in ${font} at 16, wrapped to ${WIDTH} pixels; 1 caller`);
  const imager = stage.imager("imager-wrap", 1, path, 16, WIDTH);
  if (!imager) return;
  const sample = words(1000);
  const heights = [Number(await imager(sample)), (await wrap(sample, font)).bounds.bottom];
  assert.ok(Math.abs(heights[0] / heights[1] - 1) < 0.05, `the layouts' heights differ: ${heights}`);
  const texts = Array.from({ length: (rounds + 1) * TEXTS_A_ROUND }, () => words(1000));
  const next = () => texts.pop() ?? assert.fail("the texts have run out");
  const rates = await compare(
    { imager: () => imager(next()), plinth: () => wrap(next(), font) },
    { callers: 1, rounds },
  );
  report("Imager::Font::Wrap, in a process that stays running", 1000 / rates.imager, " ms");
  report("WrapText over gRPC", 1000 / rates.plinth, " ms");
  reportRatio("WrapText against Imager", rates.plinth / rates.imager, { min: 40 });
}

async function growth(wrap, rounds) {
  for (const [name, make] of Object.entries({
    words: (length) => words(length / 6).slice(0, length),
    "one word": letters,
  })) {
    const [short, long] = [make(60_000), make(600_000)];
    const rates = await compare(
      { short: () => wrap(short), long: () => wrap(long) },
      { callers: 1, rounds, roundMs: 300 },
    );
    report(`${name}, 60,000 characters`, 1000 / rates.short, " ms");
    reportRatio("600,000 characters against that", rates.short / rates.long, { max: 12 });
  }
}

async function titleCard(plinth, rounds) {
  console.log("A 1200×630 PNG with a new title of 12 words and a byline; 1 caller");
  const size = { width: 1200, height: 630 };
  const fonts = Object.entries({ 400: "400Regular", 700: "700Bold" }).map(([weight, style]) => ({
    name: "Noto Sans",
    weight: Number(weight),
    data: readFileSync(fontPath(style)),
  }));
  const box = (style, children) => ({ type: "div", props: { style: { display: "flex", ...style }, children } });
  const contenders = {
    async satori() {
      const card = box({ ...size, background: "#14213d" }, [
        box(
          { position: "absolute", left: 80, top: 80, width: 1040, fontSize: 72, fontWeight: 700, color: "white" },
          words(12),
        ),
        box({ position: "absolute", left: 80, top: 520, fontSize: 32, color: "#fca311" }, words(4)),
      ]);
      // satori has turned the text into paths, so resvg need not spend time on the machine's fonts.
      return new Resvg(await satori(card, { ...size, fonts }), { font: { loadSystemFonts: false } }).render().asPng();
    },
    async plinth() {
      const text = (top, count, style) => ({
        kind: { $case: "text", value: { text: words(count), left: 80, top, width: 1040, style } },
      });
      const { image } = await plinth.imageOps.transform({
        source: { kind: { $case: "blank", value: { ...size, channels: 3, color: "#14213d" } } },
        steps: [text(80, 12, { size: 72, weight: 700, color: "white" }), text(520, 4, { size: 32, color: "#fca311" })],
      });
      return image.data;
    },
  };
  for (const work of Object.values(contenders)) assert.equal((await sharp(await work()).stats()).channels[0].max, 255);
  const rates = await compare(contenders, { callers: 1, rounds });
  report("satori and resvg, in process", 1000 / rates.satori, " ms");
  report("Plinth over gRPC", 1000 / rates.plinth, " ms");
  reportRatio("Plinth against satori", rates.plinth / rates.satori, { min: 1 });
}
