// librsvg reads few formats, ignores orientation and colour profiles, and draws nothing for a damaged image. So Plinth's
// own readers decode each embedded image, and librsvg gets it again as plain sRGB.
import type { LazyImage } from "../../../raster/lazy-image.js";
import { type OpenedImage, pixelsRead } from "../../opened-image.js";
import type { EmbeddedImage } from "./xml.js";

export const dataUrl = (type: string, data: Buffer): string => `data:${type};base64,${data.toString("base64")}`;

/** An animation shows its first frame. */
export function embedRaster(source: OpenedImage): EmbeddedImage {
  // A photo would be many times as large as a PNG.
  const isPhoto = source.format === "IMAGE_FORMAT_JPEG";
  async function url(): Promise<string> {
    const [frame] = await source.frames(false, 8);
    const { data } = await (frame as LazyImage).render((pipeline) =>
      isPhoto
        ? pipeline.jpeg({ quality: 100, chromaSubsampling: "4:4:4", optimiseCoding: false })
        : pipeline.png({ compressionLevel: 1 }),
    );
    return dataUrl(isPhoto ? "image/jpeg" : "image/png", data);
  }
  return { pixels: pixelsRead(source), url };
}
