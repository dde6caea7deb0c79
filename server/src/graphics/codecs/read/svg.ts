import { createRequire } from "node:module";
import sharp from "sharp";
import type { OpenedImage } from "../opened-image.js";
import type { InputFile } from "./frame.js";
import { embeddedPixels } from "./svg-images.js";
import { svgText } from "./svg-text.js";
import { openWithVips } from "./vips.js";

const FACES = ["400Regular", "700Bold", "400Regular_Italic", "700Bold_Italic"];

/** librsvg gets a buffer with no base URL, and so follows no reference but `data:` and `#`. */
export async function openSvg(file: InputFile): Promise<OpenedImage> {
  const text = svgText(file.data);
  if (/[<:]text[\s>]/.test(text)) await registerFonts();
  const source = await openWithVips({ ...file, data: Buffer.from(text) });
  return { ...source, embeddedPixels: await embeddedPixels(text) };
}

/** The machine's fonts are hidden. Rendering text with a font file is the only way to register it with libvips. */
async function registerFonts(): Promise<void> {
  const { resolve } = createRequire(import.meta.url);
  for (const face of FACES) {
    const fontfile = resolve(`@expo-google-fonts/noto-sans/${face}/NotoSans_${face}.ttf`);
    await sharp({ text: { text: "x", fontfile } }).metadata();
  }
}
