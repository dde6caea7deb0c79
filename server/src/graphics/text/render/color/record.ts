import * as hb from "harfbuzzjs";
import type { Bounds } from "#gen/drawing.js";
import { invalidField } from "../../../../api/errors.js";
import { type Context, decodePng } from "../../../raster/canvas.js";
import type { Color } from "../../../raster/color.js";
import { type Matrix, product, scaling } from "../../../raster/matrix.js";
import type { Face } from "../../fonts/face.js";
import { boxPath, glyphPath, type Path, transformPath } from "../path.js";
import { fillColor, fillLinear, fillRadial, fillSweep } from "./gradients.js";

const PNG_START = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
const MAX_PNG_SIDE = 2048;

/** A paint source fills the context's current path. */
export type PaintSource = (context: Context) => void;

type Operation =
  | { kind: "clip"; path: Path }
  | { kind: "unclip" }
  | { kind: "fill"; source: PaintSource; matrix: Matrix }
  | { kind: "group" }
  | { kind: "ungroup"; mode: hb.PaintCompositeMode };

/** A colour glyph is a list of paint operations, in pixels from its origin. */
export interface ColorGlyph {
  /** The operations are not cached, as a text may have thousands of emoji, each with thousands of points. */
  operations(): Operation[];
  /** The ink bounds are set for a bitmap glyph, which HarfBuzz does not measure. */
  ink: Bounds | undefined;
}

/**
 * Records the operations with which HarfBuzz paints a COLR glyph, or those that show a bitmap glyph. Returns undefined
 * if the glyph has only an outline. `field` names the text in errors.
 */
export function recordColorGlyph(
  face: Face,
  glyph: number,
  toPixels: Matrix,
  { r, g, b }: Color,
  field: string,
): ColorGlyph | undefined {
  const { font } = face;
  const isLayered = font.face.glyphHasColorPaint(glyph) || font.face.getGlyphColorLayers(glyph).length > 0;
  const box = isLayered ? undefined : face.bitmap(glyph)?.box;
  if (!isLayered && !box) return undefined;
  const { a, d } = toPixels;
  const toError = (problem: string) => invalidField(field, `uses a font whose glyph ${glyph} ${problem}`);
  return {
    ink: box && {
      left: a * box.xBearing,
      top: d * box.yBearing,
      right: a * (box.xBearing + box.width),
      bottom: d * (box.yBearing + box.height),
    },
    operations() {
      const recording = new Recording(toPixels);
      const png = box && face.bitmap(glyph);
      if (png) recording.fill((context) => fillPng(context, png.file, png.box, toError));
      else font.paintGlyph(glyph, funcs, recording, 0, { red: r, green: g, blue: b, alpha: 255 });
      return recording.operations;
    },
  };
}

function fillPng(context: Context, file: Buffer, box: hb.GlyphExtents, toError: (problem: string) => Error): void {
  const isPng = file.length > 24 && PNG_START.equals(file.subarray(0, 16));
  if (isPng && Math.max(file.readUInt32BE(16), file.readUInt32BE(20)) > MAX_PNG_SIDE)
    throw toError(`is an image of more than ${MAX_PNG_SIDE} pixels a side`);
  const image = isPng && decodePng(file);
  if (!image) throw toError("is a damaged image");
  context.transform(box.width / image.width, 0, 0, box.height / image.height, box.xBearing, box.yBearing);
  context.fillStyle = context.createPattern(image, "no-repeat");
  context.fill();
}

class Recording {
  readonly operations: Operation[] = [];
  readonly outer: Matrix[] = [];

  constructor(public matrix: Matrix) {}

  clip(path: Path): void {
    this.operations.push({ kind: "clip", path: transformPath(path, this.matrix) });
  }

  fill(source: PaintSource): void {
    this.operations.push({ kind: "fill", source, matrix: this.matrix });
  }
}

// HarfBuzz passes the recording to each of these callbacks as its last argument.
const funcs = new hb.PaintFuncs();
const on = (data: unknown) => data as Recording;
funcs.setPushTransformFunc((a, b, c, d, e, f, data) => {
  const recording = on(data);
  recording.outer.push(recording.matrix);
  recording.matrix = product(recording.matrix, { a, b, c, d, e, f });
});
funcs.setPopTransformFunc((data) => {
  on(data).matrix = on(data).outer.pop() ?? scaling(1, 1);
});
funcs.setPushClipGlyphFunc((glyph, font, data) => on(data).clip(glyphPath(font, glyph)));
funcs.setPushClipRectangleFunc((left, top, right, bottom, data) =>
  on(data).clip(boxPath({ left, top, right, bottom })),
);
funcs.setPopClipFunc((data) => on(data).operations.push({ kind: "unclip" }));
funcs.setPushGroupFunc((data) => on(data).operations.push({ kind: "group" }));
funcs.setPopGroupFunc((mode, data) => on(data).operations.push({ kind: "ungroup", mode }));
funcs.setColorFunc((_isForeground, color, data) => on(data).fill((context) => fillColor(context, color)));
funcs.setLinearGradientFunc((line, x0, y0, x1, y1, x2, y2, data) =>
  on(data).fill((context) => fillLinear(context, line, [x0, y0, x1, y1, x2, y2])),
);
funcs.setRadialGradientFunc((line, x0, y0, r0, x1, y1, r1, data) =>
  on(data).fill((context) => fillRadial(context, line, [x0, y0, r0, x1, y1, r1])),
);
funcs.setSweepGradientFunc((line, x, y, start, end, data) =>
  on(data).fill((context) => fillSweep(context, line, [x, y, start, end])),
);
