import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import { clamp, pickChannels, withChannels } from "../../../raster/raster.js";
import { fields } from "../bytes.js";
import type { Encoding, OutputFrame, Writer } from "../encoding.js";
import { mapIndexes } from "../palette/indexed.js";
import { reduce } from "../palette/reduce.js";
import { type Bitmap, bottomUp, directBitmap, indexedBitmap, infoHeader } from "./bmp.js";

/** Writes ICO and CUR files. */
export const icon: Writer = {
  check({ shape: { width, height }, tags }, _, refuse) {
    const mask = tags.ico_mask ?? tags.cur_mask;
    if (mask && (mask.length !== height || mask.some((row) => row.length !== width))) {
      refuse(
        tags.ico_mask ? "ico_mask" : "cur_mask",
        `must have ${height} rows of ${width} characters, as the image has`,
      );
    }
  },
  async write({ frames }, encoding) {
    const isCursor = encoding.format === "CUR";
    const directory = [fields("LE", [2, 0], [2, isCursor ? 2 : 1], [2, frames.length])];
    let start = 6 + 16 * frames.length;
    const bodies = await mapSeries(frames, async (frame) => {
      const { bitmap, mask } = await bitmapOf(frame, encoding);
      const { width, height, bits, table } = bitmap;
      // The height counts the mask's rows too.
      const rows = Buffer.concat([bitmap.rows, bottomUp(mask, height, 1)]);
      const body = Buffer.concat([infoHeader({ ...bitmap, height: 2 * height, rows }, {}), table, rows]);
      const { cur_hotspotx: x = 0, cur_hotspoty: y = 0 } = frame.tags;
      directory.push(
        Buffer.of(width % 256, height % 256, (table.length / 4) % 256, 0),
        isCursor
          ? fields("LE", [2, clamp(x, 0, width - 1)], [2, clamp(y, 0, height - 1)])
          : fields("LE", [2, 1], [2, bits]),
        fields("LE", [4, body.length], [4, start]),
      );
      start += body.length;
      return body;
    });
    return { data: Buffer.concat([...directory, ...bodies]), channels: 4 };
  },
};

/** The mask has a 1 where the screen shows through. */
async function bitmapOf(
  { image, tags }: OutputFrame,
  encoding: Encoding,
): Promise<{ bitmap: Bitmap; mask: Uint8Array }> {
  const raster = await image.pixels();
  const marks = tags.ico_mask ?? tags.cur_mask;
  const input = marks && Uint8Array.from(marks.flat(), Number);
  if (encoding.palette) {
    const indexed = reduce(raster, encoding.palette, encoding);
    return { bitmap: indexedBitmap(indexed), mask: input ?? mapIndexes(indexed, ({ alpha }) => Number(!alpha)) };
  }
  // Viewers heed a mask only where there is no alpha channel.
  if (input && raster.channels % 2) return { bitmap: directBitmap(withChannels(raster, 3)), mask: input };
  const rgba = withChannels(raster, 4);
  return {
    bitmap: directBitmap(rgba),
    mask: input ?? Uint8Array.from(pickChannels(rgba, [3]).data, (alpha) => Number(!alpha)),
  };
}
