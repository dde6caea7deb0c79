// Text is embedded as Type 3 fonts of the outlines in use. Unlike a subset, these work for any font at any weight.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { scaling } from "../../../raster/matrix.js";
import type { Face } from "../../fonts/face.js";
import { glyphPath, transformPath } from "../path.js";
import { numbers, type PdfFile, pathOperators } from "./pdf-file.js";

/** Glyphs are drawn in thousandths of an em. */
export const EM = 1000;
const CODES = 256;
const MAPPINGS_PER_SECTION = 100;
/** A character code maps to at most this many UTF-16 code units. */
const MAX_TEXT_LENGTH = 256;
const RIGHT_TO_LEFT = /^[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]/;

export interface PdfCharacter {
  /** This is the object number of the character's font. */
  font: number;
  /** The code is two hex digits. */
  code: string;
  width: number;
}

interface Entry {
  /** The glyph is undefined if the entry draws nothing. */
  glyph: number | undefined;
  text: string;
  width: number;
}

/** Viewers guess a Type 3 font's size from its first glyph, which they take to be half an em wide. */
const REFERENCE_GLYPH: Entry = { glyph: undefined, text: " ", width: EM / 2 };

const hexOf = (code: number) => code.toString(16).padStart(2, "0");

export class PdfFonts {
  private readonly faces = new Map<
    Face,
    { characters: Map<string, PdfCharacter>; fonts: { id: number; entries: Entry[] }[] }
  >();

  constructor(private readonly file: PdfFile) {}

  /** A character that is not `shown` is blank, and only carries the text. */
  character(face: Face, glyph: number, text: string, shown: boolean): PdfCharacter {
    const own = getOrInsert(this.faces, face, () => ({ characters: new Map(), fonts: [] }));
    return getOrInsert(own.characters, `${glyph} ${shown} ${text}`, () => {
      let font = own.fonts.at(-1);
      if (!font || font.entries.length === CODES) {
        font = { id: this.file.reserve(), entries: [REFERENCE_GLYPH] };
        own.fonts.push(font);
      }
      const width = Math.round((face.font.glyphHAdvance(glyph) * EM) / face.unitsPerEm);
      const character = { font: font.id, code: hexOf(font.entries.length), width };
      font.entries.push({ glyph: shown ? glyph : undefined, text, width });
      return character;
    });
  }

  finish(): void {
    for (const [face, { fonts }] of this.faces) for (const { id, entries } of fonts) this.write(face, id, entries);
  }

  private write(face: Face, id: number, entries: Entry[]): void {
    const procedures = entries.map((entry, code) => `/g${code} ${this.file.addStream("", procedure(face, entry))} 0 R`);
    this.file.set(
      id,
      `<</Type/Font/Subtype/Type3/FontBBox[0 0 0 0]/FontMatrix[${1 / EM} 0 0 ${1 / EM} 0 0]/Resources<<>>`,
      `/FirstChar 0/LastChar ${entries.length - 1}/Widths[${entries.map(({ width }) => width).join(" ")}]`,
      `/Encoding<</Differences[0${entries.map((_, code) => `/g${code}`).join("")}]>>`,
      `/CharProcs<<${procedures.join("")}>>/ToUnicode ${this.file.addStream("", toUnicode(entries))} 0 R>>`,
    );
  }
}

function procedure(face: Face, { glyph, width }: Entry): string {
  const ink = glyph === undefined ? undefined : face.ink(glyph);
  if (glyph === undefined || !ink) return `${width} 0 0 0 0 0 d1`;
  const scale = EM / face.unitsPerEm;
  const path = transformPath(glyphPath(face.font, glyph), { ...scaling(scale, scale), c: face.slant * scale });
  const box = [ink.left, -ink.bottom, ink.right, -ink.top].map((ems) => ems * EM);
  return `${width} 0 ${numbers(box, 1)} d1\n${pathOperators(path, 1)}\nf`;
}

function toUnicode(entries: Entry[]): string {
  const mappings = entries.map(({ text }, code) => {
    // Viewers reverse a right-to-left line character by character, even within a ligature.
    const inDrawnOrder = RIGHT_TO_LEFT.test(text) ? [...text].reverse().join("") : text;
    const units = Buffer.from(inDrawnOrder.slice(0, MAX_TEXT_LENGTH).toWellFormed(), "utf16le").swap16();
    return `<${hexOf(code)}> <${units.toString("hex")}>`;
  });
  const sections = [];
  while (mappings.length) {
    const some = mappings.splice(0, MAPPINGS_PER_SECTION);
    sections.push(`${some.length} beginbfchar`, ...some, "endbfchar");
  }
  return [
    "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
    "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def",
    "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
    "1 begincodespacerange <00> <ff> endcodespacerange",
    ...sections,
    "endcmap CMapName currentdict /CMap defineresource pop end end",
  ].join("\n");
}
