import type { Kernel } from "#gen/image_steps.js";
import { LazyImage } from "./lazy-image.js";
import { type Size, sameSize } from "./raster.js";
import { resampleArea, resampleNearest } from "./resample.js";

export async function scale(
  image: LazyImage,
  { width, height }: Size,
  kernel: Kernel = "KERNEL_LANCZOS",
): Promise<LazyImage> {
  const size = { width, height };
  if (sameSize(image.shape, size)) return image;
  if (kernel === "KERNEL_NEAREST") return LazyImage.of(resampleNearest(await image.pixels(), size));
  if (kernel === "KERNEL_AREA") return LazyImage.of(resampleArea(await image.pixels(), size));
  return image.fuse("resize", size, (pipeline) => pipeline.resize({ ...size, fit: "fill" }));
}
