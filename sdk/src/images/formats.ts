import type { ImageFormat } from "../gen/plinth/v1/image_files.js";

type Unprefixed<Name> = Name extends `IMAGE_FORMAT_${infer Rest}` ? Lowercase<Rest> : never;
export type FormatName = Exclude<Unprefixed<ImageFormat>, "unspecified" | "svg" | "heic" | "xbm" | "xpm">;

const EXTENSIONS: Record<FormatName, [string, ...string[]]> = {
  jpeg: ["jpg", "jpeg", "jpe", "jfif"],
  png: ["png", "apng"],
  webp: ["webp"],
  avif: ["avif"],
  gif: ["gif"],
  tiff: ["tif", "tiff"],
  bmp: ["bmp"],
  ico: ["ico"],
  cur: ["cur"],
  pnm: ["pnm", "ppm", "pgm", "pbm"],
  tga: ["tga"],
  sgi: ["sgi", "rgb"],
  raw: ["raw"],
};
export const FORMATS = Object.keys(EXTENSIONS) as FormatName[];

/** Returns a format's usual extension, without the dot. */
export const extensionOf = (format: FormatName): string => EXTENSIONS[format][0];

/** Returns the format of an extension, which is given without the dot. */
export const formatOf = (extension: string): FormatName | undefined =>
  FORMATS.find((name) => EXTENSIONS[name].includes(extension.toLowerCase()));
