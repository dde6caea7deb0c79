// libvips reads no tracks, so ImageMagick decodes an animated AVIF, at 8 bits. It is given a copy of the file that
// holds only the tracks that were checked here, so it decodes what the limits counted, and never reaches HEVC.
import sharp from "sharp";
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import { LazyImage } from "../../../raster/lazy-image.js";
import { pixelCount } from "../../../raster/raster.js";
import { unreadable } from "../../formats.js";
import { checkPage, type OpenedImage } from "../../opened-image.js";
import { exifTags } from "../exif.js";
import type { InputFile } from "../frame.js";
import { collectTags } from "../tags.js";
import { decodeTrackWithMagick, MAGICK_BYTES_PER_PIXEL } from "../with-magick.js";
import { UNSPECIFIED } from "./av1.js";
import { boxesIn, findBox, retype } from "./boxes.js";
import { correct, correctionsFor, iccProfileOf, nclxOf } from "./corrections.js";
import { ALPHA_URN } from "./items.js";
import { av1Tracks, type Track } from "./tracks.js";
import { applyTransforms, transformedSize, transformsIn } from "./transforms.js";

export async function openAnimatedAvif(file: InputFile): Promise<OpenedImage> {
  const { data, format, page, ignoreColorProfile, field } = file;
  const { color, alpha } = tracksOf(data);
  const { size, frames: pages, timing } = color;
  checkPage(page, pages, field);
  const channels = alpha ? 4 : 3;
  const transforms = transformsIn(color.properties);
  const shape = { ...transformedSize(size, transforms), channels } as const;
  const isPremultiplied = color.target("prem") !== undefined;
  const corrections = correctionsFor({ color, alpha, isPremultiplied }, ignoreColorProfile);
  corrections.expandsColor ||= isLimitedDespiteHeader(color);
  const isAnimation = pages > 1 && page === undefined;
  const framesToPicked = (page ?? 0) + 1;
  return {
    format,
    shape,
    storedSize: size,
    bitsPerSample: color.av1?.bitsPerSample ?? 8,
    pages,
    timing: isAnimation ? timing : undefined,
    framesToPicked,
    // ImageMagick holds every frame that it decodes, and a corrected frame is a second copy.
    bytesPerPixel: MAGICK_BYTES_PER_PIXEL + 8 * (isAnimation ? pages : framesToPicked),
    pixelLimit: "magick_pixels",
    async tags() {
      const header = sharp(withStillBrand(data), { limitInputPixels: false }).metadata();
      return collectTags(exifTags((await header.catch(() => undefined))?.exif));
    },
    async frames(animated, bits) {
      const wanted = animated ? { first: 0, end: pages } : { first: framesToPicked - 1, end: framesToPicked };
      const options = { ...wanted, profile: ignoreColorProfile ? undefined : iccProfileOf(color) };
      const rasters = await decodeTrackWithMagick(onlyTracks(data), { ...size, channels }, options).catch((error) =>
        Promise.reject(unreadable(format, `${field}.data`, error)),
      );
      return mapSeries(rasters, (raster) =>
        applyTransforms(LazyImage.of(correct(raster, corrections, bits)), transforms),
      );
    },
  };
}

/** libvips refuses a file with an animation's brand. With a still image's, it reads the metadata of the still image. */
export function withStillBrand(file: Uint8Array): Buffer {
  return Buffer.from(file).fill("avif", 8, 12);
}

/**
 * libheif takes a track's range from the AV1 header alone, though an `nclx` box overrides that. A track that describes
 * its colours nowhere was made as a video, whose encoder may have set the flag wrongly. Chromium shows it as limited.
 */
function isLimitedDespiteHeader(track: Track): boolean {
  const isFullRange = nclxOf(track)?.isFullRange ?? track.av1?.matrix !== UNSPECIFIED;
  return Boolean(track.av1?.isFullRange) && !isFullRange;
}

function tracksOf(file: Buffer): { color: Track; alpha: Track | undefined } {
  const tracks = av1Tracks(file);
  const color = tracks.find((track) => /pict|vide/.test(track.handler) && track.target("auxl") === undefined);
  if (!color?.frames || !pixelCount(color.size)) throw new Error("it has no track with AV1 frames");
  const isAlpha = ({ properties }: Track) => ALPHA_URN.test(findBox(properties, "auxi")?.toString("latin1") ?? "");
  return { color, alpha: tracks.find((track) => track.target("auxl") === color.id && isAlpha(track)) };
}

function onlyTracks(file: Buffer): Buffer {
  const copy = Buffer.from(file).fill("avis", 8, 12);
  const { color, alpha } = tracksOf(copy);
  const kept = [color, alpha].map((track) => track?.box.header.byteOffset);
  const top = boxesIn(copy);
  for (const box of [...top, ...boxesIn(findBox(top, "moov"))]) {
    if (box.type === "meta" || (box.type === "trak" && !kept.includes(box.header.byteOffset))) retype(box, "free");
  }
  return copy;
}
