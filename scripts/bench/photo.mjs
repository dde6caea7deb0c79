import sharp from "sharp";
import { seededRandom } from "./measure.mjs";

/** Returns seeded noise at several scales, which a JPEG codec finds about as hard as a photograph. */
export async function generatePhoto(size = { width: 3000, height: 2000 }) {
  const random = seededRandom();
  const sums = new Float32Array(size.width * size.height * 3).fill(128);
  for (const [grain, weight] of [
    [250, 0.6],
    [25, 0.25],
    [5, 0.16],
    [1, 0.075],
  ]) {
    const raw = { width: size.width / grain, height: size.height / grain, channels: 3 };
    const noise = Uint8Array.from({ length: raw.width * raw.height * 3 }, () => random(256));
    const layer = await sharp(noise, { raw }).resize(size).raw().toBuffer();
    for (let at = 0; at < sums.length; at++) sums[at] += (layer[at] - 128) * weight;
  }
  return sharp(Uint8ClampedArray.from(sums), { raw: { ...size, channels: 3 } })
    .jpeg({ quality: 85 })
    .toBuffer();
}

/** Returns the photo at a width that is usual on the web. */
export async function generateWebPhoto() {
  return sharp(await generatePhoto())
    .resize(1500)
    .jpeg({ quality: 90 })
    .toBuffer();
}
