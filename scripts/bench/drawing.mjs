import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { compare, report, reportRatio, seededRandom } from "./measure.mjs";
import { generatePhoto } from "./photo.mjs";

const CALLERS = 4;
const file = (value) => ({ kind: { $case: "data", value } });
const step = ($case, value) => ({ kind: { $case, value } });

export async function run(stage, { rounds }) {
  const plinth = await stage.plinth();
  const assertAlike = async (one, other) => {
    const { ssim } = await plinth.imageOps.compare({ first: file(one), second: file(other) });
    assert.ok(ssim > 0.95, `the contenders' images differ: SSIM ${ssim}`);
  };
  await watermark(plinth, assertAlike, rounds);
  await shapes(stage, plinth, assertAlike, rounds);
}

async function watermark(plinth, assertAlike, rounds) {
  console.log(`A 6 MP JPEG to 720 wide, with a translucent PNG of 200×80 in a corner; ${CALLERS} callers`);
  const photo = await generatePhoto();
  const logo = `<svg width="200" height="80"><rect width="200" height="80" rx="30" fill="#fff" opacity=".6"/></svg>`;
  const mark = await sharp(Buffer.from(logo)).png().toBuffer();
  const steps = [
    step("resize", { width: 720 }),
    step("overlay", { source: file(mark), gravity: "GRAVITY_BOTTOM_RIGHT" }),
  ];
  const contenders = {
    sharp: () =>
      sharp(photo)
        .resize(720)
        .composite([{ input: mark, gravity: "southeast" }])
        .jpeg({ quality: 80 })
        .toBuffer(),
    plinth: async () => (await plinth.imageOps.transform({ source: file(photo), steps })).image.data,
  };
  await assertAlike(await contenders.sharp(), await contenders.plinth());
  const rates = await compare(contenders, { callers: CALLERS, rounds });
  report("sharp in process", rates.sharp, "/s");
  report("Plinth over gRPC, both uploaded", rates.plinth, "/s");
  reportRatio("Plinth against sharp", rates.plinth / rates.sharp, { min: 0.6 });
}

async function shapes(stage, plinth, assertAlike, rounds) {
  console.log(`1,000 lines, boxes, circles and triangles, of 10 to 200 pixels, on a 2 MP JPEG; ${CALLERS} callers`);
  const photo = await generatePhoto({ width: 2000, height: 1000 });
  const random = seededRandom();
  const list = Array.from({ length: 1000 }, (_, index) => ({
    kind: ["line", "box", "circle", "triangle"][index % 4],
    color: `#${random(2 ** 24)
      .toString(16)
      .padStart(6, "0")}`,
    ...{ x: random(2000), y: random(1000), w: 10 + random(191), h: 10 + random(191) },
  }));
  const [photoPath, shapesPath, resultPath] = ["photo.jpg", "shapes.json", "result.jpg"].map((name) =>
    join(stage.folder(), name),
  );
  writeFileSync(photoPath, photo);
  writeFileSync(shapesPath, JSON.stringify(list));
  const imager = stage.imager("imager-shapes", CALLERS, photoPath, shapesPath);
  if (!imager) return;

  const steps = list.map(toStep);
  const draw = async (steps) => (await plinth.imageOps.transform({ source: file(photo), steps })).image.data;
  await imager(resultPath);
  await assertAlike(readFileSync(resultPath), await draw(steps));
  const contenders = { imager: () => imager(), plinth: () => draw(steps), one: () => draw(steps.slice(0, 1)) };
  const rates = await compare(contenders, { callers: CALLERS, rounds });
  report("Imager, in processes that stay running", rates.imager, "/s");
  report("Plinth over gRPC, uploaded", rates.plinth, "/s");
  report("Plinth with one shape: a decode and an encode", rates.one, "/s");
  reportRatio("Plinth against Imager", rates.plinth / rates.imager, { min: 1 });
}

function toStep({ kind, color, x, y, w, h }) {
  const [$case, value] = {
    line: [
      "line",
      {
        points: [
          { x, y },
          { x: x + w, y: y + h },
        ],
      },
    ],
    box: ["box", { left: x, top: y, right: x + w, bottom: y + h }],
    circle: ["arc", { center: { x, y }, radius: w / 2 }],
    triangle: [
      "polygon",
      {
        rings: [
          {
            points: [
              { x, y },
              { x: x + w, y: y + h / 2 },
              { x: x + w / 2, y: y + h },
            ],
          },
        ],
      },
    ],
  }[kind];
  return step("draw", { shape: { $case, value }, paint: { kind: { $case: "color", value: color } } });
}
