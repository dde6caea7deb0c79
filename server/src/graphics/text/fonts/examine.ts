import type * as hb from "harfbuzzjs";
import type { Limits } from "../../../api/limits.js";
import { bytesOf, clamp } from "../../raster/raster.js";
import { Face } from "./face.js";
import type { FaceCache } from "./face-cache.js";
import { readTables } from "./tables.js";
import { damagedFont, unpackFont } from "./unpack.js";

export interface ExaminedFont {
  /** This is the font as a plain TTF or OTF file. */
  data: Uint8Array;
  /** The family is empty if the font has no name. */
  family: string;
  weight: number;
  italic: boolean;
  /** Only a variable font has a range of weights. */
  weights: { min: number; max: number } | undefined;
  /** The code points are in ascending order. */
  codePoints: Uint32Array;
  /** The edition is the PostScript name and the revision, which all subsets of one font share. */
  edition: string;
}

const MIN_BYTES = { head: 54, hhea: 36, maxp: 6, hmtx: 4, cmap: 4 };
const [FAMILY, POSTSCRIPT_NAME, TYPOGRAPHIC_FAMILY] = [1, 6, 16];
const MAX_POSTSCRIPT_NAME_LENGTH = 63;

/** Refuses a file that would not draw, and reads its family, weight and slant. */
export async function examineFont(input: Uint8Array, cache: FaceCache, limits: Limits): Promise<ExaminedFont> {
  const data = await unpackFont(bytesOf(input), limits);
  const loaded = cache.open(data);
  const { file } = loaded;
  const table = readTables(data, [...Object.keys(MIN_BYTES), "OS/2"]);
  for (const [tag, min] of Object.entries(MIN_BYTES)) {
    if (table(tag).length < min) throw damagedFont(`it has no ${tag} table`);
  }
  const head = table("head");
  if (head.readUInt32BE(12) !== 0x5f0f_3cf5 || head.readUInt16BE(18) !== file.upem)
    throw damagedFont("its head table is broken");
  const face = new Face(loaded, 400, false);
  const draws = (point: number) => face.ink(face.font.nominalGlyph(point) ?? 0);
  const codePoints = Uint32Array.from(file.collectUnicodes());
  if (!codePoints.some(draws)) throw damagedFont("it draws no character");

  const os2 = table("OS/2");
  const macStyle = head.readUInt16BE(44);
  const weight = os2.length >= 64 ? os2.readUInt16BE(4) : macStyle & 1 ? 700 : 400;
  const axis = file.getAxisInfos().wght;
  const postScriptName = nameOf(file, POSTSCRIPT_NAME).slice(0, MAX_POSTSCRIPT_NAME_LENGTH).toWellFormed();
  return {
    data,
    family: nameOf(file, TYPOGRAPHIC_FAMILY) || nameOf(file, FAMILY),
    weight: cssWeight(weight, postScriptName),
    italic: Boolean(macStyle & 2 || (os2.length >= 64 && os2.readUInt16BE(62) & 0x201)),
    weights: axis && { min: inRange(axis.min), max: inRange(axis.max) },
    codePoints,
    edition: `${postScriptName} ${head.readUInt32BE(4)}`,
  };
}

const inRange = (weight: number) => clamp(Math.round(weight), 100, 900);

function cssWeight(weightClass: number, postScriptName: string): number {
  // Old fonts give weights from 1 to 9.
  if (weightClass < 10) return weightClass * 100 || 400;
  // Windows emboldens a font below 250, so the two lightest weights often both claim 250 or 275.
  if (weightClass === 250 || weightClass === 275) {
    if (/(Extra|Ultra)Light(Italic)?$/i.test(postScriptName)) return 200;
    if (/(Thin|Hairline)(Italic)?$/i.test(postScriptName)) return 100;
  }
  return inRange(weightClass);
}

function nameOf(file: hb.Face, id: number): string {
  const names = file.listNames().filter(({ nameId }) => nameId === id);
  const name = names.find(({ language }) => language.startsWith("en")) ?? names[0];
  const text = name ? file.getName(id, name.language) : "";
  return text
    .replace(/\p{Cc}/gu, "")
    .toWellFormed()
    .trim();
}
