import sharp from "sharp";

const LOADERS = ["Jpeg", "Png", "Webp", "Heif", "Nsgif", "Tiff"];

export function configureSharp(): void {
  // The children keep every core busy, and no two jobs share an input.
  sharp.concurrency(1);
  sharp.cache(false);
  // libvips can read more, SVG and files among it, than has been made safe here.
  sharp.block({ operation: ["VipsForeignLoad"] });
  sharp.unblock({ operation: LOADERS.map((name) => `VipsForeignLoad${name}Buffer`) });
}
