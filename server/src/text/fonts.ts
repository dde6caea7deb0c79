import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Font } from "fontkit";
import type { TextStyle } from "#gen/text_layout.js";
import { checkRange, notFound } from "../errors.js";
import { addFont } from "../raster/canvas.js";

const FAMILY_NAMES = ["", "sans-serif", "noto sans"];
const WEIGHT_NAMES = ["Thin", "ExtraLight", "Light", "Regular", "Medium", "SemiBold", "Bold", "ExtraBold", "Black"];

export interface Face {
  /** Its own family in canvas, so that canvas never has to choose. */
  family: string;
  outlines: Font;
}

/** The bundled fonts, each loaded when it is first used. */
export class Fonts {
  private readonly loaded = new Map<string, Promise<Face>>();

  /** Checks the style now, and loads the face when the result is called. */
  choose(style: TextStyle, field: string): () => Promise<Face> {
    if (!FAMILY_NAMES.includes(style.font.toLowerCase())) throw notFound("font", style.font);
    const hundreds = Math.round(checkRange(style.weight || 400, `${field}.weight`, 100, 900) / 100);
    const name = `${hundreds}00${WEIGHT_NAMES[hundreds - 1]}${style.italic ? "_Italic" : ""}`;
    return () => {
      const face = this.loaded.get(name) ?? load(name);
      this.loaded.set(name, face);
      return face;
    };
  }
}

async function load(name: string): Promise<Face> {
  const family = `NotoSans_${name}`;
  const file = readFileSync(
    createRequire(import.meta.url).resolve(`@expo-google-fonts/noto-sans/${name}/${family}.ttf`),
  );
  const { create } = await import("fontkit");
  await addFont(family, file);
  return { family, outlines: create(file) as Font };
}
