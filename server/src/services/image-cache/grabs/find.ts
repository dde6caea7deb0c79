import { readFile } from "node:fs/promises";
import type { PageImage, PageImageKind } from "#gen/image_grabs.js";
import type { TaskContext } from "../../../platform/workers/protocol.js";
import { readPage } from "./document.js";
import { readJson } from "./json-links.js";
import { compilePattern, picturesOf } from "./links.js";

/** The tokenizer builds its strings a character at a time. */
const MEMORY_PER_BYTE = 60;

export interface Query {
  /** It has been checked. */
  pattern: string;
  /** Empty for all. */
  kinds: PageImageKind[];
  /** Set if the answer is JSON. */
  jsonPath?: string[] | undefined;
  /** Leaves out a URL that has been found already. */
  distinct?: boolean;
  /** Stops at so many. */
  most: number;
}

export interface Answer {
  path: string;
  size: number;
  url: string;
  contentType: string | undefined;
  /** The name in errors of the URL that led to it. */
  field: string;
}

export async function findPictures(answer: Answer, query: Query, context: TaskContext): Promise<PageImage[]> {
  const { contentType, field } = answer;
  await context.reserveMemory(answer.size * MEMORY_PER_BYTE);
  const bytes = await readFile(answer.path);
  const page = query.jsonPath
    ? readJson(bytes, contentType, query.jsonPath, field)
    : readPage(bytes, contentType, field);
  const matches = compilePattern(query.pattern, "pattern");
  const kinds = new Set(query.kinds);
  const seen = new Set<string>();
  const found: PageImage[] = [];
  for (const picture of picturesOf(page, answer.url, context.limits)) {
    if (kinds.size && !kinds.has(picture.kind)) continue;
    const urls = [picture.url, ...picture.otherUrls];
    const url = urls.find(matches);
    if (!url || seen.has(url)) continue;
    if (query.distinct) seen.add(url);
    const otherUrls = urls.filter((other) => other !== url);
    if (found.push({ ...picture, url, otherUrls, index: found.length }) === query.most) break;
  }
  return found;
}
