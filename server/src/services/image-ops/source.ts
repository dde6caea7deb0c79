import { readFile } from "node:fs/promises";
import { ImageSource } from "#gen/image_files.js";
import { invalidField, required } from "../../api/errors.js";
import { limitExceeded } from "../../api/limits.js";
import { checkPage, type OpenedImage } from "../../graphics/codecs/opened-image.js";
import { openFile } from "../../graphics/codecs/read/open-file.js";
import { pixelCount } from "../../graphics/raster/raster.js";
import { keyOfImage } from "../assets/tasks.js";
import { openBlank, openRaw } from "./generated-sources.js";
import type { TaskTools } from "./steps/step.js";

/** Reads a source's header and checks the request's own limits on it. No pixels are decoded yet. */
export async function openSource(
  given: ImageSource | undefined,
  field: string,
  tools: TaskTools,
): Promise<OpenedImage> {
  const source = await withResolvedFile(required(given, field), field, tools);
  const opened = await open(source, field, tools);
  if (!source.limits) return opened;
  const check = (name: string, max: number, actual: number, what: string) => {
    if (max && actual > max) throw limitExceeded(`${field}.limits.${name}`, max, actual, `${what} of ${field}`);
  };
  const { maxWidth, maxHeight, maxPixels, maxBytes } = source.limits;
  const frames = opened.timing ? opened.pages : opened.framesToPicked;
  const bytes = source.kind?.$case === "raw" ? source.kind.value.data : opened.file;
  check("max_bytes", maxBytes, bytes?.length ?? 0, "the size in bytes");
  check("max_width", maxWidth, opened.shape.width, "the width");
  check("max_height", maxHeight, opened.shape.height, "the height");
  check("max_pixels", maxPixels, pixelCount(opened.shape) * frames, "the number of pixels");
  return opened;
}

async function open(source: ImageSource, field: string, tools: TaskTools): Promise<OpenedImage> {
  const { kind } = source;
  if (kind?.$case === "data") return openFile(kind.value, source, field, tools);
  if (kind?.$case !== "blank" && kind?.$case !== "raw")
    throw invalidField(field, "must have data, url, image_id, blank or raw");
  checkPage(source.page, 1, field);
  if (kind.$case === "blank") return openBlank(kind.value, `${field}.blank`);
  return openRaw(kind.value, source.allowPartial, `${field}.raw`);
}

/** Replaces a `url` or an `image_id` with the bytes that the main process resolved it to. */
async function withResolvedFile(source: ImageSource, field: string, { readImage }: TaskTools): Promise<ImageSource> {
  if (source.fetch && source.kind?.$case !== "url") throw invalidField(`${field}.fetch`, "needs a url");
  const key = keyOfImage(source);
  return key ? { ...source, kind: { $case: "data", value: await readImage(key) } } : source;
}

/** Fills in the source's data from an uploaded scratch file, if there is one. */
export async function withUpload(
  given: ImageSource | undefined,
  path: string | undefined,
): Promise<ImageSource | undefined> {
  if (!path) return given;
  const source = given ?? ImageSource.create();
  const data = await readFile(path);
  const raw = source.kind?.$case === "raw" && source.kind.value;
  return { ...source, kind: raw ? { $case: "raw", value: { ...raw, data } } : { $case: "data", value: data } };
}
