// Importing this module starts ImageMagick, so import it dynamically, on first use. This build holds 8 bits a sample.
// Always name the format of a file, as only the coders below are allowed.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import * as library from "@imagemagick/magick-wasm";

const CODERS = [
  "BMP,BMP2,BMP3,ICO,ICON,CUR,TGA,SGI,XBM,XPM,HEIC,TIFF,TIFF64,FAX,G3,G4,GROUP4",
  "PNM,PBM,PGM,PPM,PAM,RGB,RGBA,GRAY,GRAYA",
];

const configuration = library.ConfigurationFiles.default;
configuration.policy.data = `<policymap>
  <policy domain="delegate" rights="none" pattern="*"/>
  <policy domain="filter" rights="none" pattern="*"/>
  <policy domain="path" rights="none" pattern="@*"/>
  <policy domain="coder" rights="none" pattern="*"/>
  <policy domain="coder" rights="read|write" pattern="{${CODERS.join()}}"/>
</policymap>`;
const wasm = createRequire(import.meta.url).resolve("@imagemagick/magick-wasm/magick.wasm");
await library.initializeImageMagick(await readFile(wasm), configuration);

export const magick = library;
export type Magick = typeof library;
