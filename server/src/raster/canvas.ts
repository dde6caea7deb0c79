// The only module that imports canvas.
import type { CanvasRenderingContext2D } from "canvas";
import type { Mask } from "./mask.js";
import type { Area } from "./raster.js";

/** canvas premultiplies, which ruins translucent pixels, so it only ever draws masks. Coordinates are the picture's. */
export async function drawMask(area: Area, draw: (context: CanvasRenderingContext2D) => void): Promise<Mask> {
  const { createCanvas } = await import("canvas");
  const canvas = createCanvas(area.width, area.height);
  const context = canvas.getContext("2d", { pixelFormat: "A8" });
  context.translate(-area.left, -area.top);
  draw(context);
  return { ...area, data: canvas.toBuffer("raw"), stride: canvas.stride };
}

/** Makes a font file usable under a family name, unless that name has one already. */
export async function addFont(family: string, file: Uint8Array): Promise<void> {
  const { FontFace, fonts } = await import("canvas");
  if (![...fonts].some((face) => face.family === family)) fonts.add(new FontFace(family, file));
}
