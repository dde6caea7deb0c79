import sharp from "sharp";

const LOADERS = ["Jpeg", "Png", "Webp", "Heif", "Nsgif", "Tiff", "Svg"];

export function configureSharp(): void {
  // The children keep every core busy, and no two jobs share an input.
  sharp.concurrency(1);
  sharp.cache(false);
  // Only buffers: given a path, an SVG could read the files beside it.
  sharp.block({ operation: ["VipsForeignLoad"] });
  sharp.unblock({ operation: LOADERS.map((name) => `VipsForeignLoad${name}Buffer`) });
}
