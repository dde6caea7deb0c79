import type { Color } from "../../../raster/color.js";
import type { Mark } from "../scene.js";
import { numbers, type Resources } from "./pdf-file.js";
import { EM, type PdfFonts } from "./pdf-fonts.js";

/** Whether a font draws the mark. Any other is drawn as a shape, beneath a blank letter that has its text. */
export const isLettered = ({ figure, fill, text }: Mark): boolean =>
  Boolean(text && figure.glyph && !figure.artwork && fill.color && fill.isOpaque);

export const rgbOf = ({ r, g, b }: Color): string => numbers([r / 255, g / 255, b / 255], 4);

/** The operators that write all of a page's text once, in order. */
export function textOperators(marks: Mark[], fonts: PdfFonts, resources: Resources): string {
  const parts: string[] = [];
  let pen: { font: number; size: number; across: number; x: number; y: number; color: Color | undefined } | undefined;
  for (const mark of marks) {
    const { figure, text, x, y } = mark;
    if (!text || !figure.glyph) continue;
    const { face, id, size, widthScale } = figure.glyph;
    const { font, code, width } = fonts.letter(face, id, text, isLettered(mark));
    const { color } = mark.fill;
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
