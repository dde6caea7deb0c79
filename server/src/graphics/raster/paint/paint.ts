import { Paint } from "#gen/drawing.js";
import type { ImageSource } from "#gen/image_files.js";
import { invalidField } from "../../../api/errors.js";
import { parseColor } from "../color.js";
import type { Region } from "../mask.js";
import { checkMatrix } from "../matrix.js";
import type { PixelFormat, Raster } from "../raster.js";
import { brushOn, checkCompositing } from "./brush.js";
import { gradientShader } from "./gradient.js";
import { hatchShader } from "./hatch.js";
import { type Ink, inkOf, type Shader } from "./shader.js";
import { tileShader, transformed, translated } from "./tiles.js";

/** Paints a region, such as a `maskRegion`, on an image of the planned pixel format. No other pixel is touched. */
export type Painter = (target: Raster, region: Region) => Promise<void>;

/** Opens and checks an image. Its pixels must come at the target's depth. */
export type OpenImage = (source: ImageSource, field: string) => Promise<{ pixels(): Promise<Raster> }>;

/** Checks a paint, and decodes nothing until it is used. */
export async function planPaint(
  requested: Paint | undefined,
  field: string,
  format: PixelFormat,
  openImage: OpenImage,
): Promise<Painter> {
  const paint = requested ?? Paint.create();
  checkFields(paint, field);
  const compositing = checkCompositing(paint, field, format);
  const source = await planSource(paint, field, format, openImage);
  return async (target, region) => region(brushOn(target, await source(), compositing));
}

function checkFields({ kind, offsetX, offsetY, matrix }: Paint, field: string): void {
  if ((offsetX || offsetY) && kind?.$case !== "hatch" && kind?.$case !== "image") {
    throw invalidField(`${field}.offset_${offsetX ? "x" : "y"}`, "needs a hatch or an image");
  }
  if (matrix.length && kind?.$case !== "image") throw invalidField(`${field}.matrix`, "needs an image");
}

async function planSource(
  { kind: source, blend, offsetX, offsetY, matrix }: Paint,
  field: string,
  format: PixelFormat,
  openImage: OpenImage,
): Promise<() => Ink | Shader | Promise<Shader>> {
  const ready = (value: Ink | Shader) => () => value;
  switch (source?.$case) {
    case "hatch":
      return ready(translated(hatchShader(source.value, `${field}.hatch`, format), offsetX, offsetY));
    case "gradient":
      return ready(gradientShader(source.value, `${field}.gradient`, format));
    case "image": {
      const moved = matrix.length ? checkMatrix(matrix, `${field}.matrix`) : undefined;
      const image = await openImage(source.value, `${field}.image`);
      return async () => {
        const tile = await image.pixels();
        const tiles = tileShader(tile, format, blend);
        return translated(moved ? transformed(tiles, tile, moved) : tiles, offsetX, offsetY);
      };
    }
    default:
      return ready(inkOf(parseColor(source?.value ?? "black", `${field}.color`), format));
  }
}
