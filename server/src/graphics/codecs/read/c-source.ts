// XBM and XPM files are C source. They are rewritten in the layout of ImageMagick's own writer before it reads them.

import { gray } from "../../raster/color.js";
import { endsEarly } from "./bytes.js";
import type { InputFile, OpenedFrame } from "./frame.js";
import { decodeWithMagick } from "./with-magick.js";

const MAX_COLORS = 65_536;
const COMMENT = /\/\*.*?(?:\*\/|$)/gs;

export function openXbm({ data }: InputFile): OpenedFrame {
  const text = data.toString("latin1").replace(COMMENT, " ");
  const defined = (name: string) =>
    Number(new RegExp(`#define[ \t]+\\S{0,200}${name}[ \t]+(\\d+)`).exec(text)?.[1] ?? 0);
  const shape = { width: defined("width"), height: defined("height"), channels: 1 } as const;
  return {
    shape,
    bitsPerSample: 1,
    palette: () => [gray(255), gray(0)],
    decode() {
      const brace = text.indexOf("{");
      if (brace < 0 || !text.includes("}", brace)) throw endsEarly();
      const type = /\bshort\b/.test(text.slice(0, brace)) ? "short" : "char";
      const values = text.slice(brace + 1).replace(/\s/g, "");
      const header = `#define a_width ${shape.width}\n#define a_height ${shape.height}\nstatic ${type} a_bits[] = {\n`;
      return decodeWithMagick(Buffer.from(`${header}${values}\n`, "latin1"), "XBM", shape);
    },
  };
}

export async function openXpm({ data }: InputFile): Promise<OpenedFrame> {
  const strings: string[] = [];
  for (const [token] of data.toString("latin1").matchAll(/"[^"]*"|\/\*.*?(?:\*\/|$)/gs)) {
    if (token.startsWith('"')) strings.push(token.slice(1, -1));
  }
  const [width = 0, height = 0, colors = 0, keyLength = 0] = (strings[0]?.match(/\d+/g) ?? []).map(Number);
  if (strings.length <= colors) throw endsEarly();
  const entries = strings.slice(1, 1 + colors);
  const names = entries.map((entry) => colorName(entry.slice(keyLength)));
  const shape = { width, height, channels: names.some((name) => /^none$/i.test(name)) ? 4 : 3 } as const;
  const keys = entries.map((entry) => entry.slice(0, keyLength));
  function withRows(rowWidth: number, rows: string[]): Buffer {
    const table = keys.map((key, index) => `${key} c ${names[index]}`);
    const lines = [`${rowWidth} ${rows.length} ${colors} ${keyLength}`, ...table, ...rows].map((line) => `"${line}"`);
    return Buffer.from(`/* XPM */\nstatic char *a[] = {\n${lines.join(",\n")}\n};\n`, "latin1");
  }
  // The colours have X11 names that only the decoder knows, so the palette is decoded as an image of its own.
  const swatchShape = { width: 1, height: colors, channels: 4 } as const;
  const swatch = colors <= MAX_COLORS ? await decodeWithMagick(withRows(1, keys), "XPM", swatchShape) : undefined;
  return {
    shape,
    palette: () =>
      swatch &&
      keys.map((_, index) => {
        const [r = 0, g = 0, b = 0, alpha = 0] = swatch.data.subarray(index * 4, index * 4 + 4);
        return { r, g, b, alpha };
      }),
    decode() {
      const rows = strings.slice(1 + colors, 1 + colors + height);
      if (rows.length < height || rows.some((row) => row.length < width * keyLength)) throw endsEarly();
      return decodeWithMagick(withRows(width, rows), "XPM", shape);
    },
  };
}

/** An entry gives a colour for each kind of display, as in "m white c light blue". */
function colorName(entry: string): string {
  const parts = entry.slice(0, 500).split(/(?:^|\s)(c|g4?|m|s)\s/);
  const key = ["c", "g", "g4", "m"].find((display) => parts.includes(display));
  return (key && parts[parts.indexOf(key) + 1]?.trim()) || "black";
}
