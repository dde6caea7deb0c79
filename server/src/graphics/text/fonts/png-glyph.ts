// HarfBuzz's WebAssembly build finds a glyph's PNG, but neither measures nor paints it.
import type * as hb from "harfbuzzjs";
import type { Tables } from "./tables.js";

/** The metrics are in the pixels of a strike with `ppem` pixels to the em, with y upwards. */
interface BitmapMetrics {
  left: number;
  top: number;
  ppem: number;
}

const PNG_HEADER_BYTES = 24;

/** Returns a glyph's PNG from the largest strike of the sbix or CBDT table, and its box in font units. */
export function pngGlyph(
  font: hb.Font,
  table: Tables,
  glyph: number,
): { file: Buffer; box: hb.GlyphExtents } | undefined {
  const file = Buffer.from(font.getGlyphColorPng(glyph) ?? []);
  if (file.length <= PNG_HEADER_BYTES) return undefined;
  const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
  try {
    const metrics = table("sbix").length ? inSbix(table("sbix"), glyph, height) : inCbdt(table, glyph);
    if (!metrics?.ppem) return undefined;
    const unit = font.face.upem / metrics.ppem;
    const [xBearing, yBearing] = [metrics.left * unit, metrics.top * unit];
    return { file, box: { xBearing, yBearing, width: width * unit, height: -height * unit } };
  } catch (error) {
    // An offset points outside its table.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function largest(count: number, offsetOf: (index: number) => number, ppemAt: (offset: number) => number): number {
  let best = offsetOf(0);
  for (let index = 1; index < count; index++) if (ppemAt(offsetOf(index)) > ppemAt(best)) best = offsetOf(index);
  return best;
}

function inSbix(sbix: Buffer, glyph: number, height: number): BitmapMetrics {
  const ppemAt = (offset: number) => sbix.readUInt16BE(offset);
  const strike = largest(sbix.readUInt32BE(4), (index) => sbix.readUInt32BE(8 + 4 * index), ppemAt);
  const data = strike + sbix.readUInt32BE(strike + 4 + 4 * glyph);
  return { left: sbix.readInt16BE(data), top: sbix.readInt16BE(data + 2) + height, ppem: ppemAt(strike) };
}

function inCbdt(table: Tables, glyph: number): BitmapMetrics | undefined {
  const [cbdt, cblc] = [table("CBDT"), table("CBLC")];
  const ppemAt = (offset: number) => cblc.readUInt8(offset + 45);
  const strike = largest(cblc.readUInt32BE(4), (index) => 8 + 48 * index, ppemAt);
  const ranges = cblc.readUInt32BE(strike);
  for (let range = ranges; range < ranges + 8 * cblc.readUInt32BE(strike + 8); range += 8) {
    const index = glyph - cblc.readUInt16BE(range);
    if (index < 0 || glyph > cblc.readUInt16BE(range + 2)) continue;
    const header = ranges + cblc.readUInt32BE(range + 4);
    const offsetBytes = cblc.readUInt16BE(header) === 1 ? 4 : 2;
    const data = cblc.readUInt32BE(header + 4) + cblc.readUIntBE(header + 8 + offsetBytes * index, offsetBytes);
    // Format 19 stores no metrics with its bitmap.
    if (cblc.readUInt16BE(header + 2) === 19) return undefined;
    return { left: cbdt.readInt8(data + 2), top: cbdt.readInt8(data + 3), ppem: ppemAt(strike) };
  }
  return undefined;
}
