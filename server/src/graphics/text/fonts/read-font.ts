import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/**
 * Reads a stored or built-in font as TTF or OTF. Layout cannot wait, so a built-in WOFF2 file is decoded by a
 * synchronous, native library. Files from outside never reach that library: `unpackFont` decodes them in WebAssembly.
 */
export function readFont(path: string): Buffer {
  const data = readFileSync(path);
  if (!path.endsWith(".woff2")) return data;
  const { convertWOFF2ToTTF }: typeof import("@napi-rs/woff-build") = require("@napi-rs/woff-build");
  return convertWOFF2ToTTF(data);
}
