import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { compare, median, rate, report, reportRatio, residentMegabytes } from "./measure.mjs";
import { generatePhoto } from "./photo.mjs";

const CALLERS = 4;
const WIDTHS = [320, 480, 720, 1080];

export async function run(stage, { rounds, photo: path }) {
  const photo = path ? readFileSync(path) : await generatePhoto();
  const { width, height } = await sharp(photo).metadata();
  console.log(`A JPEG of ${width}×${height}, ${(photo.length / 1e6).toFixed(2)} MB, to quality 80; ${CALLERS} callers`);
  const folder = stage.folder();
  writeFileSync(join(folder, "photo.jpg"), photo);
  const ipxPort = await stage.peer("ipx", folder);
  const plinth = await stage.plinth();

  const source = { kind: { $case: "data", value: photo } };
  const toWidth = (width) => ({ steps: [{ kind: { $case: "resize", value: { width } } }] });
  const transform = async (width) => (await plinth.imageOps.transform({ source, ...toWidth(width) })).image.data;
  const contenders = {
    sharp: () => sharp(photo).resize(720).jpeg({ quality: 80 }).toBuffer(),
    ipx: async () => Buffer.from(await (await fetch(`http://127.0.0.1:${ipxPort}/w_720,q_80/photo.jpg`)).arrayBuffer()),
    plinth: () => transform(720),
  };
  for (const work of Object.values(contenders)) assert.equal((await sharp(await work()).metadata()).width, 720);

  const one = await compare(contenders, { callers: CALLERS, rounds });
  report("720 wide: sharp in process", one.sharp, "/s");
  report("720 wide: ipx over HTTP, read from disk", one.ipx, "/s");
  report("720 wide: Plinth over gRPC, uploaded", one.plinth, "/s");
  reportRatio("Plinth against sharp", one.plinth / one.sharp, { min: 0.7 });

  const four = await compare(
    {
      apart: () => Promise.all(WIDTHS.map(transform)),
      together: () => plinth.imageOps.transformMany({ source, variants: WIDTHS.map(toWidth) }),
    },
    { callers: CALLERS, rounds },
  );
  report(`${WIDTHS.join(", ")} wide: four Transforms`, four.apart, "/s");
  report(`${WIDTHS.join(", ")} wide: one TransformMany`, four.together, "/s");
  reportRatio("TransformMany against four Transforms", four.together / four.apart, { min: 1.5 });

  const samples = [];
  for (let batch = 0; batch < 40; batch++) {
    await rate(contenders.plinth, CALLERS, (count) => count === 50);
    samples.push(residentMegabytes(plinth.pid));
  }
  const [early, late] = [median(samples.slice(0, 10)), median(samples.slice(-10))];
  report("memory, workers included: tasks 1 to 500", early, " MB");
  report("memory, workers included: tasks 1,501 to 2,000", late, " MB");
  reportRatio("late against early", late / early, { max: 1.1 });
}
