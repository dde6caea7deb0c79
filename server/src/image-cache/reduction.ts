// A small copy of a stored photograph, which spares its small results the decoding of the whole.
import { readFile } from "node:fs/promises";
import { ImageSource } from "#gen/image_files.js";
import { type JobTools, openSource, type PlannedVariant, scale } from "../images/jobs.js";
import { Picture } from "../raster/picture.js";
import { hasAlpha, type Size } from "../raster/raster.js";
import type { Source } from "../raster/source.js";
import { LARGEST_RESULT, REDUCTION_WIDTH as WIDTH } from "./reduction-use.js";

const LEAST_SOURCE_WIDTH = 2000;
/** Formats that have lost detail already. */
const LOSSY = ["IMAGE_FORMAT_JPEG", "IMAGE_FORMAT_HEIC", "IMAGE_FORMAT_AVIF"];
const JPEG_SIDE = 65_500;

/** Undefined unless the source is a large, opaque, still photograph. `picture` is the reduction, before it is encoded. */
export async function reduce(source: Source, whole: Picture): Promise<{ file: Buffer; picture: Picture } | undefined> {
  const { width, height, channels } = source.shape;
  const size = { width: WIDTH, height: Math.ceil((height * WIDTH) / width) };
  const isPhoto = LOSSY.includes(source.format ?? "") && source.pages === 1 && !hasAlpha(channels);
  if (!isPhoto || width < LEAST_SOURCE_WIDTH || size.height > JPEG_SIDE) return undefined;
  const picture = Picture.of(await (await scale(whole, size, "KERNEL_LANCZOS")).pixels(), { shared: true });
  const { data } = await picture.render((pipeline) =>
    pipeline.toColourspace(channels === 1 ? "b-w" : "srgb").jpeg({ quality: 92 }),
  );
  return { file: data, picture };
}

/** The source, with the pixels of its reduction if they are enough for the plan. */
export async function withReduction(
  source: Source,
  path: string | undefined,
  { needs, output }: PlannedVariant,
  tools: JobTools,
): Promise<Source> {
  const isEnough = (size: Size) =>
    needs && needs.width <= size.width * LARGEST_RESULT && needs.height <= size.height * LARGEST_RESULT;
  if (!path || output.bits !== 8 || !isEnough({ width: WIDTH, height: JPEG_SIDE })) return source;
  const file = ImageSource.create({ kind: { $case: "data", value: await readFile(path) } });
  const reduction = await openSource(file, "source", tools);
  return isEnough(reduction.shape) ? { ...source, frames: (...asked) => reduction.frames(...asked) } : source;
}
