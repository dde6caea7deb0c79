import { readFile } from "node:fs/promises";
import type { PageImage, PageImageKind } from "#gen/image_grabs.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import { readDocument } from "./document.js";
import { readJson } from "./json-links.js";
import { compilePattern, imagesOf } from "./links.js";

/** The tokenizer builds its strings a character at a time. */
const MEMORY_PER_BYTE = 60;

export interface ImageQuery {
  /** The pattern must have passed `checkPattern`. */
  pattern: string;
  /** An empty list allows all kinds. */
  kinds: PageImageKind[];
  /** The path is set if the document is JSON. */
  jsonPath?: string[] | undefined;
  /** Whether to leave out a URL that has already been found. */
  distinct?: boolean;
  /** The search stops after this many images. */
  maxImages: number;
}

export interface DocumentFile {
  path: string;
  size: number;
  url: string;
  contentType: string | undefined;
  /** The field that held the document's URL, for error messages. */
  field: string;
}

export async function findImages(file: DocumentFile, query: ImageQuery, context: TaskContext): Promise<PageImage[]> {
  const { contentType, field } = file;
  await context.reserveMemory(file.size * MEMORY_PER_BYTE);
  const bytes = await readFile(file.path);
  const document = query.jsonPath
    ? readJson(bytes, contentType, query.jsonPath, field)
    : readDocument(bytes, contentType, field);
  const matches = compilePattern(query.pattern, "pattern");
  const kinds = new Set(query.kinds);
  const seen = new Set<string>();
  const found: PageImage[] = [];
  for (const image of imagesOf(document, file.url, context.limits)) {
    if (kinds.size && !kinds.has(image.kind)) continue;
    const urls = [image.url, ...image.otherUrls];
    const url = urls.find(matches);
    if (!url || seen.has(url)) continue;
    if (query.distinct) seen.add(url);
    const otherUrls = urls.filter((other) => other !== url);
    if (found.push({ ...image, url, otherUrls, index: found.length }) === query.maxImages) break;
  }
  return found;
}
