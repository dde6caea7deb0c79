import { LazyImage } from "../../../raster/lazy-image.js";
import type { OpenedImage } from "../../opened-image.js";
import type { InputFile } from "../frame.js";
import { openWithVips } from "../vips.js";
import { openAnimatedAvif } from "./animated-avif.js";
import { boxesIn, findBox } from "./boxes.js";
import { CORRECTION_BYTES_PER_PIXEL, changesPixels, correct, correctionsFor } from "./corrections.js";
import { Items } from "./items.js";
import { applyTransforms, TRANSFORMS, transformsIn, uncroppedSize } from "./transforms.js";

/** A file may hold both tracks and a still image. As in browsers, the tracks are read unless its brand is "avif". */
export function openAvif(file: InputFile): Promise<OpenedImage> {
  const boxes = boxesIn(file.data);
  if (findBox(boxes, "mini")) throw new Error("it has the minimized header, a mini box, which is not read");
  const isAnimated = file.data.toString("latin1", 8, 12) !== "avif" && findBox(boxes, "moov");
  return isAnimated ? openAnimatedAvif(file) : openStill(file);
}

async function openStill(file: InputFile): Promise<OpenedImage> {
  const opened = await openWithVips(file);
  const items = new Items(file.data);
  const id = (file.page === undefined ? undefined : items.topLevel()[file.page]) ?? items.primary;
  const layers = items.layers(id);
  const corrections = correctionsFor(layers, file.ignoreColorProfile);
  // Older encoders list the transforms for the colour alone. Browsers apply them to alpha too, and libheif does not.
  const lacksTransforms = layers.alpha && !transformsIn(layers.alpha.properties).length;
  const transforms = lacksTransforms ? transformsIn(layers.color.properties) : [];
  const stored = transforms.length ? await openWithVips({ ...file, data: withoutTransforms(file.data, id) }) : opened;
  const isCorrected = changesPixels(corrections) || transforms.length > 0;
  const isDeep = opened.bitsPerSample > 8;
  return {
    ...opened,
    storedSize: uncroppedSize(layers.color.properties),
    bytesPerPixel: opened.bytesPerPixel + (isCorrected ? CORRECTION_BYTES_PER_PIXEL : 0),
    async frames(_, bits) {
      if (!isCorrected && !(isDeep && bits === 16)) return opened.frames(false, bits);
      const [frame] = await stored.frames(false, isDeep ? 16 : 8);
      // libvips shifts 10 or 12 bits to the top of 16, which leaves white and opaque short of the maximum.
      const raster = correct(await (frame as LazyImage).pixels(), corrections, bits, opened.bitsPerSample);
      return [await applyTransforms(LazyImage.of(raster), transforms)];
    },
  };
}

function withoutTransforms(file: Buffer, id: number): Buffer {
  const copy = Buffer.from(file);
  new Items(copy).removeProperties(id, TRANSFORMS);
  return copy;
}
