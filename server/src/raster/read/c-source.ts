// XBM and XPM, which are C source. ImageMagick is given them as its own writer would lay them out.
import type { Color } from "../color.js";
import { type Magick, withMagick } from "../magick.js";
import { endsEarly, gray } from "./bytes.js";
import type { GivenFile, Page } from "./page.js";
import { decodeWithMagick } from "./with-magick.js";

const COMMENT = /\/\*.*?(?:\*\/|$)/gs;

export function xbmPage({ data }: GivenFile): Page {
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

export async function xpmPage({ data }: GivenFile): Promise<Page> {
  const strings: string[] = [];
  for (const [token] of data.toString("latin1").matchAll(/"[^"]*"|\/\*.*?(?:\*\/|$)/gs)) {
    if (token.startsWith('"')) strings.push(token.slice(1, -1));
  }
  const [width = 0, height = 0, colors = 0, keyLength = 0] = (strings[0]?.match(/\d+/g) ?? []).map(Number);
  if (strings.length <= colors) throw endsEarly();
  const entries = strings.slice(1, 1 + colors);
  const names = entries.map((entry) => colorName(entry.slice(keyLength)));
  const shape = { width, height, channels: names.some((name) => /^none$/i.test(name)) ? 4 : 3 } as const;
  const magick = await withMagick((library) => library);
  return {
    shape,
    palette: () => names.map((name) => lookUp(magick, name)),
    decode() {
      const rows = strings.slice(1 + colors, 1 + colors + height);
      if (rows.length < height || rows.some((row) => row.length < width * keyLength)) throw endsEarly();
      const table = entries.map((entry, index) => `${entry.slice(0, keyLength)} c ${names[index]}`);
      const lines = [`${width} ${height} ${colors} ${keyLength}`, ...table, ...rows].map((line) => `"${line}"`);
      const text = `/* XPM */\nstatic char *a[] = {\n${lines.join(",\n")}\n};\n`;
      return decodeWithMagick(Buffer.from(text, "latin1"), "XPM", shape);
    },
  };
}

/** An entry gives a colour for each kind of display, as in "m white c light blue". */
function colorName(entry: string): string {
  const parts = entry.slice(0, 500).split(/(?:^|\s)(c|g4?|m|s)\s/);
  const key = ["c", "g", "g4", "m"].find((display) => parts.includes(display));
  return (key && parts[parts.indexOf(key) + 1]?.trim()) || "black";
}

function lookUp(magick: Magick, name: string): Color {
  try {
    const { r, g, b, a } = new magick.MagickColor(name);
    return { r, g, b, alpha: a };
  } catch {
    return gray(0);
  }
}
