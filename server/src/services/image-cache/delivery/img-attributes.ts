import type { DeliveredImage } from "#gen/image_cache.js";
import type { Placeholder } from "#gen/image_reading.js";
import { escapeHtml } from "../../../lib/text/escape-html.js";

export const srcsetOf = (images: DeliveredImage[]): string =>
  images.map(({ url, width }) => `${url} ${width}w`).join(", ");

/** Returns the attributes of an <img>. `images` must end with the widest. A `placeholder` is shown behind the image. */
export function imgAttributes(
  images: DeliveredImage[],
  { sizes, alt, eager }: { sizes: string; alt: string; eager: boolean },
  placeholder: Placeholder | undefined,
): string {
  const { url: src, width, height } = images.at(-1) as DeliveredImage;
  const attributes = {
    src,
    srcset: srcsetOf(images),
    sizes,
    width,
    height,
    alt,
    loading: eager ? "eager" : "lazy",
    decoding: "async",
    ...(placeholder && { style: `background:${placeholder.dominantColor} url(${placeholder.dataUrl}) center/cover` }),
  };
  return Object.entries(attributes)
    .map(([name, value]) => `${name}="${escapeHtml(String(value))}"`)
    .join(" ");
}
