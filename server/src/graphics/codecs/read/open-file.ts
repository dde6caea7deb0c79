// Each format has a reader, which parses the header and returns a way to decode the pixels later. libvips decodes the
// web's formats, and ImageMagick most of the others.
import { PlinthError } from "../../../api/errors.js";
import { LazyImage } from "../../raster/lazy-image.js";
import { bytesOf, withBits } from "../../raster/raster.js";
import { formatName, unreadable } from "../formats.js";
import { checkPage, type OpenedImage } from "../opened-image.js";
import { sniffFormat } from "../sniff.js";
import { openBmp } from "./bmp.js";
import { endsEarly } from "./bytes.js";
import { openXbm, openXpm } from "./c-source.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { openAvif } from "./heif/avif.js";
import { openHeic } from "./heif/heic.js";
import { openIcon } from "./icon.js";
import { openJpeg } from "./jpeg/open.js";
import { openPng } from "./png/open.js";
import { openPnm } from "./pnm.js";
import { openSgi } from "./sgi.js";
import type { SvgTools } from "./svg/tools.js";
import { collectTags } from "./tags.js";
import { openTga } from "./tga.js";
import { openTiff } from "./tiff.js";
import { openWithVips } from "./vips.js";
import { MAGICK_BYTES_PER_PIXEL } from "./with-magick.js";

type Reader = (file: InputFile) => OpenedImage | OpenedFrame | Promise<OpenedImage | OpenedFrame>;

/** libvips reads the formats that are not listed here, except SVG. */
const READERS: Record<string, Reader> = {
  AVIF: openAvif,
  BMP: openBmp,
  CUR: openIcon,
  HEIC: openHeic,
  ICO: openIcon,
  JPEG: openJpeg,
  PNG: openPng,
  PNM: openPnm,
  SGI: openSgi,
  TGA: openTga,
  TIFF: openTiff,
  XBM: openXbm,
  XPM: openXpm,
};

interface ReadOptions {
  page?: number;
  allowPartial: boolean;
  ignoreColorProfile?: boolean;
}

/** Reads a file's header. `data` may be only the file's start, if `headerIsComplete` says so. */
export async function openFile(
  data: Uint8Array,
  { page, allowPartial, ignoreColorProfile = false }: ReadOptions,
  field: string,
  tools: SvgTools & { refusesHeic: boolean },
): Promise<OpenedImage> {
  const format = sniffFormat(data, `${field}.data`);
  const name = formatName(format);
  if (name === "HEIC" && tools.refusesHeic) {
    const message = `${field}.data is HEIC, which PLINTH_HEIC turns off on this server; send JPEG or another ImageFormat`;
    throw new PlinthError("IMAGE_UNREADABLE", message, { format: name });
  }
  const file = { data: bytesOf(data), format, page, allowPartial, ignoreColorProfile, field };
  const source = await asUnreadable(file, async () => {
    if (name === "SVG") {
      // The libraries for XML and CSS are loaded on first use.
      const { openSvg } = await import("./svg/open.js");
      return openSvg(file, tools, (embedded, what) => openFile(embedded, { allowPartial }, what, tools));
    }
    const opened = await (READERS[name] ?? openWithVips)(file);
    return "decode" in opened ? sourceOf(opened, file) : opened;
  });
  return {
    ...source,
    file: data,
    page,
    tags: async () => ({ i_format: name.toLowerCase(), ...(await source.tags?.()) }),
  };
}

function sourceOf(frame: OpenedFrame, file: InputFile): OpenedImage {
  const { shape, bitsPerSample = 8, pages = 1, framesToPicked = 1, palette } = frame;
  if (!(shape.width >= 1 && shape.height >= 1 && Math.max(shape.width, shape.height) < 2 ** 31)) {
    throw new Error(`its size is given as ${shape.width}×${shape.height}`);
  }
  checkPage(file.page, pages, file.field);
  return {
    format: file.format,
    shape,
    storedSize: frame.storedSize,
    bitsPerSample,
    pages,
    framesToPicked,
    bytesPerPixel: MAGICK_BYTES_PER_PIXEL,
    pixelLimit: "magick_pixels",
    tags: async () => collectTags(...(frame.tags?.() ?? [])),
    palette,
    frames: (_, bits) => asUnreadable(file, async () => [LazyImage.of(withBits(await frame.decode(bits), bits))]),
  };
}

async function asUnreadable<Result>({ format, field }: InputFile, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof PlinthError) throw error;
    const isPastTheEnd = /^ERR_(OUT_OF_RANGE|BUFFER_OUT_OF_BOUNDS)$/.test((error as { code?: string })?.code ?? "");
    throw unreadable(format, `${field}.data`, isPastTheEnd ? endsEarly() : error);
  }
}
