import { randomUUID } from "node:crypto";
import type { SpoolSource } from "#gen/image_spools.js";
import { checkCharacters, invalidField, quote } from "../../../api/errors.js";
import { checkHeaders } from "../../../platform/fetch/request-headers.js";
import { withoutLogin, withoutSecrets } from "../../../platform/fetch/secrets.js";
import { parseUrl } from "../../../platform/fetch/urls.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { checkPattern, type VisitStart } from "../grabs/visit.js";
import type { ImageCacheHost } from "../host.js";

const FIELD = "spool.source.url_template";
const PATH_FIELD = "spool.source.json_path";
const MAX_PATH_CHARACTERS = 1024;
const MAX_NAMES = 32;

export async function checkSource(host: ImageCacheHost, source: SpoolSource, owner: TaskOwner): Promise<void> {
  const start = searchFor("word", 1, source);
  const empty = Object.entries(start.headers ?? {}).find(([, value]) => !value)?.[0];
  if (empty)
    throw invalidField(`spool.source.headers.${empty}`, "is empty; its value is never returned, so give it again");
  jsonPathOf(source);
  host.fetcher.check({ ...start, url: start.url.href, optionsField: "spool.source.fetch" });
  await checkPattern(host, source.pattern, "spool.source.pattern", owner);
}

export function redactedSource(source: SpoolSource): SpoolSource {
  return {
    ...source,
    urlTemplate: withoutLogin(source.urlTemplate),
    fetch: withoutSecrets(source.fetch),
    headers: Object.fromEntries(Object.keys(source.headers).map((name) => [name, ""])),
  };
}

/** Returns the request that searches for a word. It is not retried, as the run has its own attempts. */
export function searchFor(word: string, count: number, source: SpoolSource): VisitStart {
  const headers = checkHeaders(source.headers, "spool.source.headers");
  const url = fillIn(source.urlTemplate, word, count);
  return { url, field: FIELD, options: source.fetch, headers, retries: 0, secret: true };
}

export function jsonPathOf({ jsonPath }: SpoolSource): string[] | undefined {
  checkCharacters(jsonPath, PATH_FIELD, MAX_PATH_CHARACTERS);
  if (!jsonPath) return undefined;
  if (jsonPath === "$") return [];
  const names = jsonPath.replace(/^\$\./, "").split(".");
  if (names.length > MAX_NAMES || names.some((name) => !name || /[[\]]/.test(name))) {
    const rule = `up to ${MAX_NAMES} member names joined by dots, with no brackets, such as hits.url`;
    throw invalidField(PATH_FIELD, `must be ${rule}, not ${quote(jsonPath)}`);
  }
  return names;
}

/** Fills in the URL template. Errors never quote the template, which may hold an API key. */
function fillIn(template: string, word: string, count: number): URL {
  // Markers that survive percent-encoding show in which parts of the URL the placeholders lie.
  const mark = `x${randomUUID()}`;
  const marked = template.trim().replace(/\{(word|count)\}/g, (_, name) => mark + name);
  if (!URL.canParse(marked)) throw invalidField(FIELD, "must be a whole URL, such as https://example.com/?q={word}");
  const shape = parseUrl(marked, FIELD);
  const { pathname, search } = shape;
  if (`${shape.username}${shape.password}${shape.host}`.includes(mark) || !(pathname + search).includes(`${mark}word`))
    throw invalidField(FIELD, "must have {word} in its path or its query, and no placeholder before them");

  const encoded = encodeURIComponent(word).replace(
    /[!'()*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const fill = (text: string) => text.replaceAll(`${mark}word`, encoded).replaceAll(`${mark}count`, String(count));
  const url = parseUrl(fill(shape.href), FIELD);
  // The words "." and ".." act as path segments, however they are encoded.
  if (url.pathname !== fill(pathname)) throw invalidField(FIELD, `cannot have the word ${quote(word)} in its path`);
  return url;
}
