import type { Kernel } from "#gen/image_steps.js";
import { LazyImage } from "./lazy-image.js";
import { type Size, sameSize } from "./raster.js";
import { resampleArea, resampleNearest } from "./resample.js";

export async function scale(
  picture: LazyImage,
  { width, height }: Size,
  kernel: Kernel = "KERNEL_LANCZOS",
): Promise<LazyImage> {
  const size = { width, height };
  if (sameSize(picture.shape, size)) return picture;
  if (kernel === "KERNEL_NEAREST") return LazyImage.of(resampleNearest(await picture.pixels(), size));
  if (kernel === "KERNEL_AREA") return LazyImage.of(resampleArea(await picture.pixels(), size));
  return picture.fuse("resize", size, (pipeline) => pipeline.resize({ ...size, fit: "fill" }));
}
