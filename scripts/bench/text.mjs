import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compare, report, reportRatio, seededRandom } from "./measure.mjs";
import { titleCards } from "./title-cards.mjs";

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
  await titleCards(plinth, { rounds, words, fontPath });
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
