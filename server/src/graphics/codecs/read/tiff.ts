import sharp from "sharp";
import { type Channels, clamp, createRaster, type Raster } from "../../raster/raster.js";
import { unreadable } from "../formats.js";
import { checkPage, type OpenedImage } from "../opened-image.js";
import { endsEarly } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { collectTags } from "./tags.js";
import { type DirectoryReader, TiffStructure } from "./tiff-directory.js";
import { FIELD, PHOTOMETRIC, tiffPalette, tiffTags } from "./tiff-tags.js";
import { openWithVips } from "./vips.js";
import { decodeWithMagick } from "./with-magick.js";

const MAX_FRAMES = 100_000;
const [UNSIGNED, FLOAT] = [1, 3];
const JPEG_COMPRESSIONS = [6, 7];

/** libvips streams the common kinds of TIFF. The others are decoded in full. */
export async function openTiff(file: InputFile): Promise<OpenedImage | OpenedFrame> {
  const structure = new TiffStructure(file.data);
  const { offsets, isTruncated } = structure.chain(MAX_FRAMES);
  if (!offsets.length) throw endsEarly();
  checkPage(file.page, offsets.length, file.field);
  const fields = structure.directory(offsets[file.page ?? 0] as number);
  const layout = layoutOf(fields);
  const tags = () => tiffTags(structure, fields);
  const palette = () => tiffPalette(fields);

  /** The decoders would silently count fewer frames, show indexes as gray, or make up pixels. */
  function checkComplete(): void {
    const lacksColors = fields.number(FIELD.photometric) === PHOTOMETRIC.palette && !fields.bytes(FIELD.colorMap);
    const lacksPixels = layout.decoder === "magick" && pixelsEnd(fields) > file.data.length;
    if (file.allowPartial || !(isTruncated || lacksColors || lacksPixels)) return;
    throw unreadable(file.format, `${file.field}.data`, endsEarly());
  }

  if (layout.decoder === "vips") {
    const source = await openWithVips(file, offsets.length);
    return {
      ...source,
      palette,
      tags: async () => collectTags(...tags()),
      async frames(animated, bits) {
        checkComplete();
        return source.frames(animated, bits);
      },
    };
  }
  return {
    shape: layout.shape,
    bitsPerSample: layout.bits,
    pages: offsets.length,
    tags,
    palette,
    decode() {
      checkComplete();
      if (layout.decoder === "wide") return decodeWide(file, layout);
      return decodeWithMagick(file.data, "TIFF", layout.shape, { ...file, frameIndex: file.page });
    },
  };
}

function layoutOf(fields: DirectoryReader) {
  const number = (name: keyof typeof FIELD, fallback = 1) => fields.number(FIELD[name]) ?? fallback;
  const [bits, samples, type, photometric] = [number("bits"), number("samples"), number("type"), number("photometric")];
  const isGray = photometric <= PHOTOMETRIC.blackIsZero;
  const isIndexed = photometric === PHOTOMETRIC.palette;
  const inks = isGray || isIndexed ? 1 : photometric === PHOTOMETRIC.cmyk ? 4 : 3;
  const channels = ((isGray ? 1 : 3) + Number(samples > inks)) as Channels;
  const size = [number("width", 0), number("height", 0)];
  const [width = 0, height = 0] = [5, 6, 7, 8].includes(number("orientation")) ? size.reverse() : size;

  const hasPlanarTiles = samples > 1 && number("planes") === 2 && number("tileWidth", 0) > 0;
  const isBareYcc = photometric === PHOTOMETRIC.ycc && !JPEG_COMPRESSIONS.includes(number("compression"));
  const isPacked = [1, 2, 4].includes(bits) && samples === 1;
  const isUsual = (isPacked || bits === 8 || bits === 16) && (type === UNSIGNED || photometric === PHOTOMETRIC.lab);
  const isWide = (bits === 32 && type === UNSIGNED) || ((bits === 16 || bits === 32) && type === FLOAT);
  // With a profile, floats are linear light, which libvips converts.
  const isLight = isWide && type === FLOAT && photometric === PHOTOMETRIC.rgb && fields.bytes(FIELD.profile);
  const isPlain = photometric === PHOTOMETRIC.rgb ? samples === channels : photometric === 1 && samples === 1;

  let decoder: "vips" | "wide" | "magick" = "magick";
  if (!hasPlanarTiles && !isBareYcc) {
    if (isUsual || isLight || photometric > PHOTOMETRIC.lab) decoder = "vips";
    else if (isWide && isPlain) decoder = "wide";
  }
  return { shape: { width, height, channels }, bits, full: type === FLOAT ? 1 : 2 ** bits - 1, decoder };
}

/** libvips loads 32-bit and floating-point samples, but would not scale them. */
async function decodeWide(file: InputFile, { shape, full }: ReturnType<typeof layoutOf>): Promise<Raster> {
  const { data, page, allowPartial } = file;
  const failOn = allowPartial ? "none" : "error";
  const limitInputPixels = shape.width * shape.height;
  const open = () => sharp(data, { page, failOn, limitInputPixels, ignoreIcc: true, autoOrient: true });
  const { space } = await open().metadata();
  const stored = await open().pipelineColourspace(space).toColourspace(space).raw({ depth: "float" }).toBuffer();
  const raster = createRaster({ ...shape, bits: 16 });
  if (stored.length !== raster.data.length * 4) throw new Error("its pixels do not match its header");
  const samples = new Float32Array(stored.buffer, stored.byteOffset, raster.data.length);
  for (let at = 0; at < samples.length; at++)
    raster.data[at] = clamp((samples[at] as number) / full, 0, 1) * 65_535 + 0.5;
  return raster;
}

function pixelsEnd(fields: DirectoryReader): number {
  const isTiled = fields.number(FIELD.tileOffsets) !== undefined;
  const starts = fields.numbers(isTiled ? FIELD.tileOffsets : FIELD.stripOffsets, 1e6);
  const lengths = fields.numbers(isTiled ? FIELD.tileBytes : FIELD.stripBytes, 1e6);
  return starts.reduce((end, start, index) => Math.max(end, start + (lengths[index] ?? 0)), 0);
}
