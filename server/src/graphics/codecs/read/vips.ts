import sharp, { type Metadata, type Sharp, type SharpOptions } from "sharp";
import type { Color } from "../../raster/color.js";
import { LazyImage, SPACES } from "../../raster/lazy-image.js";
import { type Channels, pixelCount, type Shape, withBits } from "../../raster/raster.js";
import { type Format, unreadable } from "../formats.js";
import { checkPage, type OpenedImage } from "../opened-image.js";
import { exifTags } from "./exif.js";
import type { InputFile } from "./frame.js";
import { gifEndsEarly, gifPalette, gifTags } from "./gif.js";
import { iptcTags } from "./iptc.js";
import { jpegTags } from "./jpeg/segments.js";
import { setUpright } from "./orientation.js";
import { pngExif, pngPalette, pngTags } from "./png/chunks.js";
import { collectTags, type Tag } from "./tags.js";

const BITS: Record<string, number> = { uchar: 8, char: 8, ushort: 16, short: 16, double: 64 };
type ByFormat<Result> = Partial<Record<Format, (data: Buffer, page: number) => Result>>;
const PALETTES: ByFormat<Color[] | undefined> = { IMAGE_FORMAT_PNG: pngPalette, IMAGE_FORMAT_GIF: gifPalette };
const FORMAT_TAGS: ByFormat<Iterable<Tag>> = {
  IMAGE_FORMAT_JPEG: jpegTags,
  IMAGE_FORMAT_PNG: pngTags,
  IMAGE_FORMAT_GIF: gifTags,
};

/** `knownPages` avoids reading the first frame's header, which in a TIFF may be of a kind that libvips refuses. */
export async function openWithVips(file: InputFile, knownPages?: number): Promise<OpenedImage> {
  const { data, format, page, allowPartial, ignoreColorProfile, field } = file;
  const toError = (error: unknown) => unreadable(format, `${field}.data`, error);
  // Failing on "warning" would refuse the stray bytes that many cameras leave in good files.
  const open = (options: SharpOptions) =>
    sharp(data, { failOn: allowPartial ? "none" : "error", limitInputPixels: false, ...options });
  const readHeader = (options: SharpOptions) =>
    open(options)
      .metadata()
      .catch((error) => Promise.reject(toError(error)));

  let header = await readHeader(knownPages ? { page } : {});
  // A system's libvips may have an HEVC decoder, which a HEIC with AVIF's brand would reach despite PLINTH_HEIC.
  if (header.compression === "hevc") throw toError("its pixels are coded as HEVC");
  const pages = knownPages ?? header.pages ?? 1;
  checkPage(page, pages, field);
  if (page && !knownPages) header = await readHeader({ page });
  const channels = channelsOf(header);
  const sampleBits = BITS[header.depth] ?? 32;
  const isLab = header.space.startsWith("lab");
  const isAnimation = pages > 1 && header.delay !== undefined;

  function read(options: SharpOptions, shape: Shape): LazyImage {
    async function run<Result>(pipe: (start: Sharp) => Promise<Result>): Promise<Result> {
      const start = open({ ...options, ignoreIcc: isLab || ignoreColorProfile });
      // In these spaces sharp skips the profile, or goes wrong when it premultiplies.
      if (isLab) start.pipelineColourspace(SPACES[shape.bits].color);
      else if (header.space === "grey16" && shape.bits === 8) start.pipelineColourspace("b-w");
      // sharp processes such an image in Display P3, and would not convert it back.
      if (shape.bits === 16 && header.space === "rgb16" && header.hasProfile && !ignoreColorProfile)
        start.withIccProfile("srgb");
      // libvips only warns of a JPEG whose data stops before its end marker.
      let endsEarly: string | undefined;
      start.on("warning", (warning: string) => {
        if (!allowPartial) endsEarly ??= /.*premature end.*/.exec(warning)?.[0];
      });
      const result = await pipe(start).catch((error) => Promise.reject(toError(error)));
      if (endsEarly) throw toError(endsEarly);
      return result;
    }
    return LazyImage.reading({ run }, shape);
  }

  async function readFrames(): Promise<LazyImage[]> {
    const { width, height } = header;
    const strip = await read({ pages: -1 }, { width, height: height * pages, channels, bits: 8 }).pixels();
    const bytes = pixelCount(header) * channels;
    const frames = [];
    for (let at = 0; at < strip.data.length; at += bytes) {
      const frame = LazyImage.of({ ...strip, height, data: strip.data.subarray(at, at + bytes) });
      frames.push(await setUpright(frame, header.orientation));
    }
    return frames;
  }

  const shape = { ...header.autoOrient, channels };
  return {
    format,
    shape,
    bitsPerSample: header.isPalette ? 8 : (header.bitsPerSample ?? sampleBits),
    pages,
    timing: isAnimation && page === undefined ? { delays: header.delay ?? [], loop: header.loop ?? 0 } : undefined,
    framesToPicked: isAnimation ? (page ?? 0) + 1 : 1,
    bytesPerPixel: decoderBytesPerPixel(format, header, sampleBits),
    palette: () => PALETTES[format]?.(data, page ?? 0),
    async tags() {
      const exif = format === "IMAGE_FORMAT_PNG" ? (header.exif ?? pngExif(data)) : header.exif;
      return collectTags(FORMAT_TAGS[format]?.(data, page ?? 0) ?? [], exifTags(exif), iptcTags(header.iptc));
    },
    async frames(animated, bits) {
      if (format === "IMAGE_FORMAT_GIF" && !allowPartial && gifEndsEarly(data)) throw toError("the file ends early");
      const decoded = { ...shape, bits: sampleBits > 8 ? bits : 8 };
      const frames = animated ? await readFrames() : [read({ page, autoOrient: true }, decoded)];
      if (bits === 8) return frames;
      return Promise.all(frames.map(async (frame) => LazyImage.of(withBits(await frame.pixels(), bits))));
    },
  };
}

/** Counts the channels after decoding, which converts CMYK to RGB. */
function channelsOf({ space, hasAlpha, channels }: Metadata): Channels {
  const isGray = space === "b-w" || space === "grey16" || channels < 3;
  return ((isGray ? 1 : 3) + (hasAlpha ? 1 : 0)) as Channels;
}

function decoderBytesPerPixel(format: Format, header: Metadata, sampleBits: number): number {
  // A progressive JPEG keeps two bytes of coefficients for each sample; a baseline one streams.
  if (format === "IMAGE_FORMAT_JPEG") return header.isProgressive ? 2 * header.channels : 1;
  if (format === "IMAGE_FORMAT_PNG" && !header.isProgressive) return 1;
  return (header.channels * sampleBits) / 8 + 4;
}
