import type { Color } from "../../../raster/color.js";
import type { DisplayItem } from "../scene.js";
import { numbers, type Resources } from "./pdf-file.js";
import { EM, type PdfFonts } from "./pdf-fonts.js";

/** An item that no font can draw is drawn as a shape, beneath a blank character that carries its text. */
export const isDrawnByFont = ({ drawable, fill, text }: DisplayItem): boolean =>
  Boolean(text && drawable.glyph && !drawable.colorGlyph && fill.color && fill.isOpaque);

export const rgbOf = ({ r, g, b }: Color): string => numbers([r / 255, g / 255, b / 255], 4);

/** Returns the operators that write all of a page's text once, in order. */
export function textOperators(items: DisplayItem[], fonts: PdfFonts, resources: Resources): string {
  const parts: string[] = [];
  let pen: { font: number; size: number; across: number; x: number; y: number; color: Color | undefined } | undefined;
  for (const item of items) {
    const { drawable, text, x, y } = item;
    if (!text || !drawable.glyph) continue;
    const { face, id, size, widthScale } = drawable.glyph;
    const { font, code, width } = fonts.character(face, id, text, isDrawnByFont(item));
    const { color } = item.fill;
    const across = size * widthScale;
    if (!pen || pen.font !== font || pen.y !== y || pen.size !== size || pen.across !== across || pen.color !== color) {
      if (pen) parts.push(">]TJ\n");
      if (color && color !== pen?.color) parts.push(`${rgbOf(color)} rg `);
      const matrix = numbers([widthScale, 0, 0, -1, x, y]);
      parts.push(`${resources.name("Font", font)} ${numbers([size])} Tf ${matrix} Tm[<`);
      pen = { font, size, across, x, y, color };
    }
    const back = Math.round(((pen.x - x) * EM) / across);
    parts.push(back ? `>${back}<${code}` : code);
    pen.x += ((width - back) * across) / EM;
  }
  return pen ? `BT\n${parts.join("")}>]TJ\nET` : "";
}
