import * as hb from "harfbuzzjs";
import type { Bounds } from "#gen/drawing.js";
import { invalidField } from "../../../../api/errors.js";
import type { Color } from "../../../raster/color.js";
import { type Matrix, product, scaling } from "../../../raster/matrix.js";
import type { Face } from "../../fonts/face.js";
import { boxPath, glyphPath, type Path, transformPath } from "../path.js";

export type PaintSource =
  | { kind: "color"; color: hb.Color }
  | { kind: "linear" | "radial" | "sweep"; line: hb.ColorLine; numbers: number[] }
  | { kind: "png"; file: Buffer; box: hb.GlyphExtents };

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
  /** Throws the error for a glyph that cannot be drawn. */
  refuse(problem: string): never;
}

/** Records the operations with which HarfBuzz paints COLR glyphs. */
export class Recorder {
  private readonly funcs = new hb.PaintFuncs();

  constructor(private readonly field: string) {
    listen(this.funcs);
  }

  /** Returns undefined if the glyph has only an outline. */
  record(face: Face, glyph: number, toPixels: Matrix, { r, g, b }: Color): ColorGlyph | undefined {
    const { font } = face;
    const isLayered = font.face.glyphHasColorPaint(glyph) || font.face.getGlyphColorLayers(glyph).length > 0;
    const box = isLayered ? undefined : face.bitmap(glyph)?.box;
    if (!isLayered && !box) return undefined;
    const { a, d } = toPixels;
    return {
      ink: box && {
        left: a * box.xBearing,
        top: d * box.yBearing,
        right: a * (box.xBearing + box.width),
        bottom: d * (box.yBearing + box.height),
      },
      operations: () => {
        const recording = new Recording(toPixels);
        const png = box && face.bitmap(glyph);
        if (png) recording.fill({ kind: "png", ...png });
        else font.paintGlyph(glyph, this.funcs, recording, 0, { red: r, green: g, blue: b, alpha: 255 });
        return recording.operations;
      },
      refuse: (problem) => {
        throw invalidField(this.field, `uses a font whose glyph ${glyph} ${problem}`);
      },
    };
  }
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

function listen(funcs: hb.PaintFuncs): void {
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
  funcs.setColorFunc((_isForeground, color, data) => on(data).fill({ kind: "color", color }));
  funcs.setLinearGradientFunc((line, x0, y0, x1, y1, x2, y2, data) =>
    on(data).fill({ kind: "linear", line, numbers: [x0, y0, x1, y1, x2, y2] }),
  );
  funcs.setRadialGradientFunc((line, x0, y0, r0, x1, y1, r1, data) =>
    on(data).fill({ kind: "radial", line, numbers: [x0, y0, r0, x1, y1, r1] }),
  );
  funcs.setSweepGradientFunc((line, x, y, start, end, data) =>
    on(data).fill({ kind: "sweep", line, numbers: [x, y, start, end] }),
  );
}
