// Opens the `blank` and `raw` sources, which are not image files.
import type { BlankImage, RawImage } from "#gen/image_files.js";
import { checkRange, invalidField } from "../../api/errors.js";
import type { OpenedImage } from "../../graphics/codecs/opened-image.js";
import { parseColor, toSamples } from "../../graphics/raster/color.js";
import { LazyImage } from "../../graphics/raster/lazy-image.js";
import {
  type Bits,
  type Channels,
  createRaster,
  pickChannels,
  type Raster,
  type Size,
  transposeEach,
  withBits,
} from "../../graphics/raster/raster.js";

export function openBlank(blank: BlankImage, field: string): OpenedImage {
  const channels = checkRange(blank.channels || 4, `${field}.channels`, 1, 4) as Channels;
  const shape = { ...sizeOf(blank, field), channels };
  const color = parseColor(blank.color || "transparent", `${field}.color`);
  return generated((bits) => createRaster({ ...shape, bits }, toSamples(color, { channels, bits })), shape);
}

export function openRaw(raw: RawImage, allowPartial: boolean, field: string): OpenedImage {
  const { width, height } = sizeOf(raw, field);
  const stored = checkRange(raw.channels || 3, `${field}.channels`, 1, 16);
  const channels = checkRange(
    raw.keepChannels || Math.min(stored, 4),
    `${field}.keep_channels`,
    1,
    Math.min(stored, 4),
  );
  const bytes = width * height * stored;
  if (raw.data.length > bytes || (raw.data.length < bytes && !allowPartial)) {
    throw invalidField(
      `${field}.data`,
      `has ${raw.data.length} bytes; ${width}×${height} pixels of ${stored} channels take ${bytes}`,
    );
  }
  function read(bits: Bits): Raster {
    // Missing samples are 0.
    const samples = Buffer.concat([raw.data], bytes);
    const data = raw.lineInterleaved ? transposeEach(samples, stored, width) : samples;
    return withBits(
      pickChannels({ width, height, channels: stored, bits: 8, data }, [0, 1, 2, 3].slice(0, channels)),
      bits,
    );
  }
  return {
    ...generated(read, { width, height, channels: channels as Channels }),
    format: "IMAGE_FORMAT_RAW",
    bytesPerPixel: 2 * stored + 4,
  };
}

function sizeOf({ width, height }: Size, field: string): Size {
  if (!width || !height) throw invalidField(`${field}.${width ? "height" : "width"}`, "must be at least 1");
  return { width, height };
}

function generated(make: (bits: Bits) => Raster, shape: OpenedImage["shape"]): OpenedImage {
  return {
    format: undefined,
    shape,
    bitsPerSample: 8,
    pages: 1,
    framesToPicked: 1,
    bytesPerPixel: shape.channels,
    frames: async (_, bits) => [LazyImage.of(make(bits))],
  };
}
