import { invalidField, quote } from "../../../api/errors.js";
import { parseColor } from "../../raster/color.js";
import { CHROMA_TAGS, KEYWORDS } from "../read/png/chunks.js";
import { TEXT_FIELDS } from "../read/tiff-tags.js";
import type { WritableFormat } from "./capabilities.js";
import {
  boundedText,
  dateTime,
  decimal,
  flag,
  iconMask,
  integer,
  oneOf,
  pngKeyword,
  type Reader,
} from "./tag-values.js";

interface Tag<Value> {
  formats: WritableFormat[];
  read: Reader<Value>;
  /** If set, the tag applies to the whole file, so a frame cannot have its own. */
  wholeFile?: boolean;
}

const tag = <Value>(formats: WritableFormat | WritableFormat[], read: Reader<Value>): Tag<Value> => ({
  formats: [formats].flat(),
  read,
});
const fileTag = <Value>(format: WritableFormat, read: Reader<Value>): Tag<Value> => ({
  ...tag(format, read),
  wholeFile: true,
});

/** Gives several names the same definition. */
const alike = <Name extends string, Value>(names: Name[], definition: Tag<Value>) =>
  Object.fromEntries(names.map((name) => [name, definition])) as Record<Name, Tag<Value>>;
const keysOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table)[];

const WITH_RESOLUTION: WritableFormat[] = ["JPEG", "PNG", "TIFF", "BMP"];
const PNG_TEXT = tag("PNG", boundedText(2 ** 20));
const PNG_FLAG = tag("PNG", flag);
/** The names map to TIFF's own numbers, which are accepted too. */
const COMPRESSIONS = {
  none: 1,
  fax3: 3,
  t4: 3,
  fax4: 4,
  t6: 4,
  lzw: 5,
  jpeg: 7,
  zip: 8,
  deflate: 8,
  oldzip: 32946,
  packbits: 32773,
};

/** The tags have Imager's names. N stands for a number. */
const TAGS = {
  i_xres: tag(WITH_RESOLUTION, decimal(1, 65_535)),
  i_yres: tag(WITH_RESOLUTION, decimal(1, 65_535)),
  i_aspect_only: tag(WITH_RESOLUTION, flag),
  i_comment: tag(["PNG", "SGI"], boundedText(2 ** 20)),

  jpegquality: tag("JPEG", integer(0, 100)),
  jpeg_comment: tag("JPEG", boundedText(65_533)),
  jpeg_density_unit: tag("JPEG", integer(0, 2)),
  jpeg_progressive: tag("JPEG", flag),
  jpeg_optimize: tag("JPEG", flag),

  ...alike(
    keysOf(KEYWORDS).filter((name) => name !== "i_comment"),
    PNG_TEXT,
  ),
  png_textN_key: tag("PNG", pngKeyword),
  png_textN_text: PNG_TEXT,
  png_textN_compressed: PNG_FLAG,
  png_time: tag("PNG", dateTime("YYYY-MM-DDThh:mm:ss")),
  png_gamma: tag("PNG", decimal(0.01, 100)),
  png_srgb_intent: tag("PNG", integer(0, 3)),
  ...alike(CHROMA_TAGS, tag("PNG", decimal(0, 1))),
  png_compression_level: tag("PNG", integer(0, 9)),
  png_interlace: PNG_FLAG,
  png_animated: PNG_FLAG,
  png_optimize: PNG_FLAG,

  gif_delay: tag("GIF", integer(0, 65_535)),
  gif_left: tag("GIF", integer(0, 65_535)),
  gif_top: tag("GIF", integer(0, 65_535)),
  gif_disposal: tag("GIF", integer(0, 3)),
  gif_user_input: tag("GIF", flag),
  gif_interlace: tag("GIF", flag),
  gif_local_map: tag("GIF", flag),
  gif_comment: tag("GIF", boundedText(65_535)),
  gif_trans_color: fileTag("GIF", parseColor),
  gif_loop: fileTag("GIF", integer(0, 65_535)),
  gif_background: fileTag("GIF", integer(0, 255)),
  gif_screen_width: fileTag("GIF", integer(0, 65_535)),
  gif_screen_height: fileTag("GIF", integer(0, 65_535)),

  tiff_compression: tag(
    "TIFF",
    oneOf({ ...COMPRESSIONS, ...Object.fromEntries(Object.values(COMPRESSIONS).map((code) => [code, code])) }),
  ),
  tiff_jpegquality: tag("TIFF", integer(1, 100)),
  tiff_resolutionunit: tag("TIFF", integer(1, 3)),
  ...alike(keysOf(TEXT_FIELDS), tag("TIFF", boundedText(65_535))),
  tiff_datetime: tag("TIFF", (text, field) => dateTime("YYYY:MM:DD hh:mm:ss")(text, field) && text),
  class: fileTag("TIFF", oneOf({ fax: "fax" })),
  fax_fine: tag("TIFF", flag),

  ico_mask: tag("ICO", iconMask),
  cur_mask: tag("CUR", iconMask),
  cur_hotspotx: tag("CUR", integer(-65_535, 65_535)),
  cur_hotspoty: tag("CUR", integer(-65_535, 65_535)),
  pnm_write_wide_data: tag("PNM", flag),
  compress: tag("TGA", flag),
  wierdpack: tag("TGA", flag),
  idstring: tag("TGA", boundedText(255)),
  tga_idstring: tag("TGA", boundedText(255)),
  sgi_rle: tag("SGI", flag),
  raw_interleave: tag("RAW", flag),
};

export type Tags = {
  [Name in keyof typeof TAGS as Name extends `png_textN_${infer Part}`
    ? `png_text${number}_${Part}`
    : Name]?: ReturnType<(typeof TAGS)[Name]["read"]>;
};

const MAX_TAGS = 1000;

export const tagField = (field: string, name: string): string =>
  `${field}.tags.${/^\w{1,100}$/.test(name) ? name : quote(name)}`;

export const tagNames = (format: WritableFormat): string[] =>
  Object.entries(TAGS).flatMap(([name, { formats }]) => (formats.includes(format) ? [name] : []));

/** `field` names the message that holds the tags. */
export function readTags(
  input: Record<string, string>,
  format: WritableFormat,
  field: string,
  of: "file" | "frame",
): Tags {
  // The names are sorted, as a map's order is not part of a request.
  const names = Object.keys(input).sort();
  if (names.length > MAX_TAGS)
    throw invalidField(`${field}.tags`, `must hold at most ${MAX_TAGS} tags, not ${names.length}`);
  const entries = names.map((name) => {
    const at = tagField(field, name);
    const listed = name.replace(/^png_text(0|[1-9]\d{0,5})_/, "png_textN_");
    if (!Object.hasOwn(TAGS, listed) || name.startsWith("png_textN")) {
      throw invalidField(at, `is no tag that is written; ${format} takes ${tagNames(format).join(", ") || "none"}`);
    }
    const { formats, read, wholeFile } = TAGS[listed as keyof typeof TAGS];
    if (!formats.includes(format)) throw invalidField(at, `is for ${formats.join(", ")}, not ${format}`);
    // A PNG's frames share its header and its other chunks.
    if ((wholeFile || format === "PNG") && of === "frame")
      throw invalidField(at, "is about the whole file; put it in output.tags");
    return [name, read(input[name] as string, at)];
  });
  return Object.fromEntries(entries);
}

/** Returns the resolution in dots an inch. If only one axis is given, it applies to both. */
export function resolutionOf({ i_xres, i_yres }: Tags): [x: number, y: number] | undefined {
  const either = i_xres ?? i_yres;
  return either === undefined ? undefined : [either, i_yres ?? either];
}
