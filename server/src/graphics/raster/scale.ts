import type { Kernel } from "#gen/image_steps.js";
import { Picture } from "./picture.js";
import { type Size, sameSize } from "./raster.js";
import { resampleArea, resampleNearest } from "./resample.js";

export async function scale(
  picture: Picture,
  { width, height }: Size,
  kernel: Kernel = "KERNEL_LANCZOS",
): Promise<Picture> {
  const size = { width, height };
  if (sameSize(picture.shape, size)) return picture;
  if (kernel === "KERNEL_NEAREST") return Picture.of(resampleNearest(await picture.pixels(), size));
  if (kernel === "KERNEL_AREA") return Picture.of(resampleArea(await picture.pixels(), size));
  return picture.fuse("resize", size, (pipeline) => pipeline.resize({ ...size, fit: "fill" }));
}
