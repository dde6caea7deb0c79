import { execFileSync, spawnSync } from "node:child_process";
import sharp from "sharp";
import { rgbaOf } from "../../support/images.ts";

export const lacksPoppler = Boolean(spawnSync("pdftotext", ["-v"]).error) && !process.env.REQUIRE_POPPLER;
export const SVG = { documentFormat: "DOCUMENT_FORMAT_SVG" };
export const PDF = { documentFormat: "DOCUMENT_FORMAT_PDF" };

export const paintOf = (given, more = {}) => ({
  kind: Object.entries(given).map(([$case, value]) => ({ $case, value }))[0],
  ...more,
});

/** Pages end with a form feed. The marks of direction that poppler adds are dropped. */
export const textOfPdf = (input) =>
  execFileSync("pdftotext", ["-", "-"], { input, encoding: "utf8" }).replace(/[\u202a-\u202e]/g, "");

/** Poppler moves small glyphs to whole pixels, so it draws large, and that is reduced. */
export async function lookAtPdf({ data }) {
  const large = execFileSync("pdftoppm", ["-r", "288", "-png", "-singlefile", "-"], { input: data });
  const { width } = await sharp(large).metadata();
  return rgbaOf({
    data: await sharp(large)
      .resize(width / 4)
      .png()
      .toBuffer(),
  });
}

/** The pixels of a decoded image for which `wanted([r, g, b, alpha])` holds. */
export function where({ width, height, at }, wanted) {
  const found = [];
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) if (wanted(at(x, y))) found.push({ x, y });
  return found;
}

export const count = (image, color) => where(image, (pixel) => color.every((one, at) => pixel[at] === one)).length;

export function boxOf(points) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs) + 1, bottom: Math.max(...ys) + 1 };
}
