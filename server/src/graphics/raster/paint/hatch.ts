import type { Hatch } from "#gen/drawing.js";
import { invalidField, quote } from "../../../api/errors.js";
import { parseColor } from "../color.js";
import type { PixelFormat } from "../raster.js";
import { inkOf, putInk, type Shader } from "./shader.js";

/** Each pattern is eight rows of eight bits, in hex. */
const HATCHES: Record<string, string> = {
  check1x1: "aa55aa55aa55aa55",
  check2x2: "cccc3333cccc3333",
  check4x4: "f0f0f0f00f0f0f0f",
  cross1: "8244281028448201",
  cross2: "aa44aa11aa44aa11",
  dots1: "8000000000000000",
  dots16: "aa00aa00aa00aa00",
  dots4: "8800000088000000",
  grid1: "ff80808080808080",
  grid2: "ff888888ff888888",
  grid4: "ffaaffaaffaaffaa",
  hline1: "ff00000000000000",
  hline2: "ff000000ff000000",
  hline4: "ff00ff00ff00ff00",
  hlozenge: "8870880788708807",
  scalesdown: "8080413e080814e3",
  scalesleft: "8384884838488884",
  scalesright: "2111121c121121c1",
  scalesup: "c72810107c820101",
  slash1: "0102040810204080",
  slash2: "1122448811224488",
  slosh1: "8040201008040201",
  slosh2: "8844221188442211",
  stipple: "4884000084480000",
  stipple2: "4488221144882211",
  stipple3: "8040200002040800",
  tile_L: "ff84849c949c9090",
  vline1: "0101010101010101",
  vline2: "1111111111111111",
  vline4: "5555555555555555",
  vlozenge: "111111aa444444aa",
  weave: "55fd05fd55df50df",
};

export function hatchShader(hatch: Hatch, field: string, format: PixelFormat): Shader {
  const rows = rowsOf(hatch, field);
  const foreground = inkOf(parseColor(hatch.foreground || "black", `${field}.foreground`), format);
  const background = inkOf(parseColor(hatch.background || "white", `${field}.background`), format);
  return (y, left, right, inks) => {
    const row = rows[y & 7] as number;
    for (let x = left; x < right; x++) putInk(inks, 4 * (x - left), row & (128 >> (x & 7)) ? foreground : background);
  };
}

function rowsOf({ pattern }: Hatch, field: string): Uint8Array {
  if (!pattern) throw invalidField(field, "must have a name or rows");
  if (pattern.$case === "rows") {
    if (pattern.value.length === 8) return pattern.value;
    throw invalidField(`${field}.rows`, `must have 8 bytes, not ${pattern.value.length}`);
  }
  if (Object.hasOwn(HATCHES, pattern.value)) return Buffer.from(HATCHES[pattern.value] as string, "hex");
  throw invalidField(`${field}.name`, `must be one of ${Object.keys(HATCHES).join(", ")}, not ${quote(pattern.value)}`);
}
