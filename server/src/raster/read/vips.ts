import sharp, { type Metadata, type Sharp, type SharpOptions } from "sharp";
import { type Format, sniffFormat, unreadable } from "../formats.js";
import { Picture } from "../picture.js";
import { type Channels, pixelCount, type Shape, withBits } from "../raster.js";
import { checkPage, type Source } from "../source.js";
import { gifEndsEarly, gifPalette } from "./gif.js";
import { pngPalette } from "./png.js";

const BITS: Record<string, number> = { uchar: 8, char: 8, ushort: 16, short: 16, double: 64 };
/** For EXIF orientations 2 to 8: whether to mirror, then how many quarter turns make the picture upright. */
const UPRIGHT: [mirror: boolean, quarters: number][] = [
  [true, 0],
  [false, 2],
  [true, 2],
  [true, 3],
  [false, 1],
  [true, 1],
  [false, 3],
];

export async function openFile(
  data: Uint8Array,
  { page, allowPartial }: { page?: number; allowPartial: boolean },
  field: string,
): Promise<Source> {
  const format = sniffFormat(data, `${field}.data`);
  const blame = (error: unknown) => unreadable(format, `${field}.data`, error);
  // "warning" would refuse the stray bytes that many cameras leave in good files.
  const open = (options: SharpOptions) =>
    sharp(data, { failOn: allowPartial ? "none" : "error", limitInputPixels: false, ...options });
  const readHeader = (options: SharpOptions) =>
    open(options)
      .metadata()
      .catch((error) => Promise.reject(blame(error)));

  let header = await readHeader({});
  const pages = header.pages ?? 1;
  checkPage(page, pages, field);
  if (page) header = await readHeader({ page });
  const channels = channelsOf(header);
  const sampleBits = BITS[header.depth] ?? 32;
  const isAnimation = pages > 1 && header.delay !== undefined;

  function read(options: SharpOptions, shape: Shape): Picture {
    async function run<Result>(pipe: (start: Sharp) => Promise<Result>): Promise<Result> {
      const isLab = header.space.startsWith("lab");
      const start = open({ ...options, ignoreIcc: isLab });
      // In these spaces sharp skips the profile, or goes wrong when it premultiplies.
      if (isLab || header.space === "grey16") start.pipelineColourspace(isLab ? "srgb" : "b-w");
      // A JPEG whose data stops before its end marker is only warned of.
      let endsEarly: string | undefined;
      start.on("warning", (warning: string) => {
        if (!allowPartial) endsEarly ??= /.*premature end.*/.exec(warning)?.[0];
      });
      const result = await pipe(start).catch((error) => Promise.reject(blame(error)));
      if (endsEarly) throw blame(endsEarly);
      return result;
    }
    return Picture.reading({ run }, shape);
  }

  /** These would be decoded without a complaint, and wrongly. */
  function checkDecodable(): void {
    if (format === "IMAGE_FORMAT_GIF" && !allowPartial && gifEndsEarly(data)) throw blame("the file ends early");
    if (sampleBits > 16 && header.space !== "scrgb")
      throw blame(`its ${sampleBits}-bit samples are not read; use 8 or 16`);
  }

  async function readFrames(): Promise<Picture[]> {
    const { width, height } = header;
    const strip = await read({ pages: -1 }, { width, height: height * pages, channels, bits: 8 }).pixels();
    const bytes = pixelCount(header) * channels;
    const [mirror, quarters] = UPRIGHT[(header.orientation ?? 1) - 2] ?? [false, 0];
    const frames = [];
    for (let at = 0; at < strip.data.length; at += bytes) {
      // sharp cannot turn the frames of an animation, so they are set upright one by one.
      let frame = Picture.of({ ...strip, height, data: strip.data.subarray(at, at + bytes) });
      if (mirror) frame = await frame.flip(true, false);
      frames.push(quarters ? await frame.turn(quarters) : frame);
    }
    return frames;
  }

  const shape = { ...header.autoOrient, channels };
  return {
    format,
    file: data,
    shape,
    bitsPerSample: header.isPalette ? 8 : (header.bitsPerSample ?? sampleBits),
    pages,
    timing: isAnimation && page === undefined ? { delays: header.delay ?? [], loop: header.loop ?? 0 } : undefined,
    framesToPicked: isAnimation ? (page ?? 0) + 1 : 1,
    bytesPerPixel: decoderBytesPerPixel(format, header, sampleBits),
    palette: () =>
      format === "IMAGE_FORMAT_PNG"
        ? pngPalette(data)
        : format === "IMAGE_FORMAT_GIF"
          ? gifPalette(data, page ?? 0)
          : undefined,
    async frames(animated, bits) {
      checkDecodable();
      const frames = animated ? await readFrames() : [read({ page, autoOrient: true }, { ...shape, bits: 8 })];
      if (bits === 8) return frames;
      return Promise.all(frames.map(async (frame) => Picture.of(withBits(await frame.pixels(), bits))));
    },
  };
}

/** As the picture arrives: CMYK becomes RGB. */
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
