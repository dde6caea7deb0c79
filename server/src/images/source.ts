import { readFile } from "node:fs/promises";
import { type BlankImage, ImageSource, type RawImage } from "#gen/image_files.js";
import { checkRange, invalidField, required } from "../errors.js";
import { limitExceeded } from "../limits.js";
import { parseColor, toSamples } from "../raster/color.js";
import { Picture } from "../raster/picture.js";
import {
  type Bits,
  type Channels,
  createRaster,
  pickChannels,
  pixelCount,
  type Raster,
  type Size,
  withBits,
} from "../raster/raster.js";
import { openFile } from "../raster/read/open-file.js";
import { checkPage, type Source } from "../raster/source.js";
import { nameOfPicture } from "./references.js";
import type { JobTools } from "./steps/step.js";

/** Reads a source's header, or what stands for one. No pixels are made yet. */
export async function openSource(given: ImageSource | undefined, field: string, tools: JobTools): Promise<Source> {
  const source = await withNamedFile(required(given, field), field, tools);
  const opened = await open(source, field);
  if (!source.limits) return opened;
  const check = (name: string, most: number, actual: number, what: string) => {
    if (most && actual > most) throw limitExceeded(`${field}.limits.${name}`, most, actual, `${what} of ${field}`);
  };
  const { maxWidth, maxHeight, maxPixels, maxBytes } = source.limits;
  const frames = opened.timing ? opened.pages : opened.framesToPicked;
  const bytes = source.kind?.$case === "raw" ? source.kind.value.data : opened.file;
  check("max_bytes", maxBytes, bytes?.length ?? 0, "the size in bytes");
  check("max_width", maxWidth, opened.shape.width, "the width");
  check("max_height", maxHeight, opened.shape.height, "the height");
  check("max_pixels", maxPixels, pixelCount(opened.shape) * frames, "the number of pixels");
  return opened;
}

async function open(source: ImageSource, field: string): Promise<Source> {
  const { kind } = source;
  if (!kind) throw invalidField(field, "must have data, url, image_id, blank or raw");
  if (kind.$case === "data") return openFile(kind.value, source, field);
  checkPage(source.page, 1, field);
  if (kind.$case === "blank") return openBlank(kind.value, `${field}.blank`);
  return openRaw(kind.value as RawImage, source.allowPartial, `${field}.raw`);
}

/** Puts the bytes that the main process has found for a `url` or an `image_id` in their place. */
async function withNamedFile(source: ImageSource, field: string, { readNamed }: JobTools): Promise<ImageSource> {
  if (source.fetch && source.kind?.$case !== "url") throw invalidField(`${field}.fetch`, "needs a url");
  const name = nameOfPicture(source);
  return name ? { ...source, kind: { $case: "data", value: await readNamed(name) } } : source;
}

/** Puts the bytes of a streamed file in their place. */
export async function withUpload(
  given: ImageSource | undefined,
  path: string | undefined,
): Promise<ImageSource | undefined> {
  if (!path) return given;
  const source = given ?? ImageSource.create();
  const data = await readFile(path);
  const raw = source.kind?.$case === "raw" && source.kind.value;
  return { ...source, kind: raw ? { $case: "raw", value: { ...raw, data } } : { $case: "data", value: data } };
}

function openBlank(blank: BlankImage, field: string): Source {
  const channels = checkRange(blank.channels || 4, `${field}.channels`, 1, 4) as Channels;
  const shape = { ...sizeOf(blank, field), channels };
  const color = parseColor(blank.color || "transparent", `${field}.color`);
  return madeBy((bits) => createRaster({ ...shape, bits }, toSamples(color, { channels, bits })), shape);
}

function openRaw(raw: RawImage, allowPartial: boolean, field: string): Source {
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
    const data = raw.lineInterleaved ? interleave(samples, width, stored) : samples;
    return withBits(
      pickChannels({ width, height, channels: stored, bits: 8, data }, [0, 1, 2, 3].slice(0, channels)),
      bits,
    );
  }
  return {
    ...madeBy(read, { width, height, channels: channels as Channels }),
    format: "IMAGE_FORMAT_RAW",
    bytesPerPixel: 2 * stored + 4,
  };
}

/** From rows that hold one channel after another to rows of pixels. */
function interleave(lines: Buffer, width: number, channels: number): Buffer {
  const data = Buffer.allocUnsafe(lines.length);
  for (let row = 0, from = 0; row < lines.length; row += width * channels) {
    for (let channel = 0; channel < channels; channel++) {
      for (let x = 0; x < width; x++) data[row + x * channels + channel] = lines[from++] as number;
    }
  }
  return data;
}

function sizeOf({ width, height }: Size, field: string): Size {
  if (!width || !height) throw invalidField(`${field}.${width ? "height" : "width"}`, "must be at least 1");
  return { width, height };
}

function madeBy(make: (bits: Bits) => Raster, shape: Source["shape"]): Source {
  return {
    format: undefined,
    shape,
    bitsPerSample: 8,
    pages: 1,
    framesToPicked: 1,
    bytesPerPixel: shape.channels,
    frames: async (_, bits) => [Picture.of(make(bits))],
  };
}
