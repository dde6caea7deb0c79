import { invalidField } from "../../../api/errors.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { LazyImage } from "../../raster/lazy-image.js";
import type { Contents, Encoding, Writer, WrittenFile } from "./encoding.js";

/** Writes at the best quality that fits, found by halving. */
export async function writeWithin(
  maxBytes: number,
  writer: Writer,
  given: Contents,
  encoding: Encoding,
): Promise<WrittenFile> {
  const tooLarge = ({ data }: WrittenFile, how: string) =>
    invalidField(
      `${encoding.field}.max_bytes`,
      `is ${maxBytes}, but the ${encoding.format} result takes ${data.length} bytes ${how}`,
    );

  if (!given.pages.some(({ tags }) => writer.isLossy?.(tags, encoding))) {
    const file = await writer.write(given, encoding);
    if (file.data.length > maxBytes) throw tooLarge(file, "and has no quality to lower");
    return file;
  }
  // Decoded once for all the attempts.
  const pages = await mapSeries(given.pages, async (page) => ({
    ...page,
    image: LazyImage.of(await page.image.pixels()),
  }));
  const ceiling = encoding.tags.jpegquality ?? encoding.tags.tiff_jpegquality ?? encoding.quality ?? 100;
  let best: WrittenFile | undefined;
  let [least, most] = [1, Math.max(ceiling, 1)];
  for (let quality = most; ; quality = Math.ceil((least + most) / 2)) {
    const lowered = pages.map((page) => {
      const tiffQuality = Math.min(page.tags.tiff_jpegquality ?? 100, quality);
      return { ...page, tags: { ...page.tags, jpegquality: quality, tiff_jpegquality: tiffQuality } };
    });
    const file = await writer.write({ ...given, pages: lowered as Contents["pages"] }, { ...encoding, quality });
    if (file.data.length <= maxBytes) [best, least] = [file, quality + 1];
    else most = quality - 1;
    if (least <= most) continue;
    if (!best) throw tooLarge(file, "at the lowest quality");
    return best;
  }
}
