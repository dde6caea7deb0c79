import sharp, { type Sharp } from "sharp";
import { SPACES } from "../../../raster/lazy-image.js";
import type { Writer } from "../encoding.js";
import { render } from "../with-sharp.js";
import { withChunks } from "./png-chunks.js";

export const avif: Writer = {
  isLossy: (_, { lossless }) => !lossless,
  // sharp's default effort takes nine times as long, for files a fifth smaller.
  async write({ frames: [{ image }], metadata: { exif, xmp } }, { quality = 50, effort = 3, ...encoding }) {
    const { lossless, chroma: chromaSubsampling } = encoding;
    const options = { quality, lossless, chromaSubsampling, effort: effort - 1, bitdepth: encoding.bitsPerSample as 8 };
    const encode = (pipeline: Sharp) => pipeline.toColourspace(SPACES[image.shape.bits].color).avif(options);
    async function withMetadata() {
      // sharp takes an EXIF block only from its input, so a plain PNG carries it there.
      const { data } = await render(image, (to) => to.png({ compressionLevel: 0 }));
      const carrier = sharp(withChunks(data, {}, { exif, xmp }), { limitInputPixels: false });
      return encode((exif ? carrier.keepExif() : carrier).keepXmp()).toBuffer({ resolveWithObject: true });
    }
    const { data, info } = await (exif || xmp ? withMetadata() : image.render(encode));
    return { data, channels: info.channels };
  },
};
