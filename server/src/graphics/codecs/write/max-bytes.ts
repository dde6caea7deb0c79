import { invalidField } from "../../../api/errors.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { LazyImage } from "../../raster/lazy-image.js";
import type { Contents, Encoding, Writer, WrittenFile } from "./encoding.js";

/** Writes at the best quality that fits in `maxBytes`, which it finds by binary search. */
export async function writeWithinBytes(
  maxBytes: number,
  writer: Writer,
  input: Contents,
  encoding: Encoding,
): Promise<WrittenFile> {
  const tooLarge = ({ data }: WrittenFile, how: string) =>
    invalidField(
      `${encoding.field}.max_bytes`,
      `is ${maxBytes}, but the ${encoding.format} result takes ${data.length} bytes ${how}`,
    );

  if (!input.frames.some(({ tags }) => writer.isLossy?.(tags, encoding))) {
    const file = await writer.write(input, encoding);
    if (file.data.length > maxBytes) throw tooLarge(file, "and has no quality to lower");
    return file;
  }
  // The frames are decoded once for all the attempts.
  const frames = await mapSeries(input.frames, async (frame) => ({
    ...frame,
    image: LazyImage.of(await frame.image.pixels()),
  }));
  const ceiling = encoding.tags.jpegquality ?? encoding.tags.tiff_jpegquality ?? encoding.quality ?? 100;
  let best: WrittenFile | undefined;
  let [min, max] = [1, Math.max(ceiling, 1)];
  for (let quality = max; ; quality = Math.ceil((min + max) / 2)) {
    const lowered = frames.map((frame) => {
      const tiffQuality = Math.min(frame.tags.tiff_jpegquality ?? 100, quality);
      return { ...frame, tags: { ...frame.tags, jpegquality: quality, tiff_jpegquality: tiffQuality } };
    });
    const file = await writer.write({ ...input, frames: lowered as Contents["frames"] }, { ...encoding, quality });
    if (file.data.length <= maxBytes) [best, min] = [file, quality + 1];
    else max = quality - 1;
    if (min <= max) continue;
    if (!best) throw tooLarge(file, "at the lowest quality");
    return best;
  }
}
