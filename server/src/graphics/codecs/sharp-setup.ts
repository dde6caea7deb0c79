import sharp from "sharp";

const LOADERS = ["Jpeg", "Png", "Webp", "Heif", "Nsgif", "Tiff", "Svg"];

export function configureSharp(): void {
  // The worker processes keep every core busy, and no two tasks share an input.
  sharp.concurrency(1);
  sharp.cache(false);
  // Only buffer loaders are allowed: given a path, an SVG could read the files beside it.
  sharp.block({ operation: ["VipsForeignLoad"] });
  sharp.unblock({ operation: LOADERS.map((name) => `VipsForeignLoad${name}Buffer`) });
}
