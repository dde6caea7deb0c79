// Each version is stored with the words that a reader sees in it, which depend on its type. Markup is parsed in a
// worker, so the words are found before the transaction that stores them.
import { sql } from "kysely";
import { foldForSearch, letterRunsOf } from "../../lib/text/folding.js";
import type { TaskOwner } from "../../platform/workers/site-tasks.js";
import type { Markup } from "./html-text.js";
import type { ContentRepository } from "./repository.js";
import { isJson, parseJson } from "./versions.js";

const REBUILD_ROWS = 1000;
const REBUILD_BYTES = 2 ** 20;

interface TypedText {
  text: string | null;
  mime_type: string;
}

/** Returns a text's distinct words, folded for search. */
export const distinctWords = (text: string): string[] => [...new Set(letterRunsOf(foldForSearch(text)))];

/** Adds to each version the value of its column `words`, in which each word stands between spaces. */
export async function withWords<Version extends TypedText>(
  repository: ContentRepository,
  owner: TaskOwner,
  versions: Version[],
): Promise<(Version & { words: string })[]> {
  const parts = versions.map(partsOf);
  const markup = parts.flat().filter((part) => typeof part !== "string");
  const parsed = (markup.length ? await repository.runTask("quick", "markupTexts", markup, owner) : []).values();
  return versions.map((version, at) => {
    const texts = parts[at]?.map((part) => (typeof part === "string" ? part : parsed.next().value)) ?? [];
    return { ...version, words: ` ${distinctWords(texts.join(" ")).join(" ")} ` };
  });
}

/** Splits a version into the plain texts and the markup from which its words come. */
function partsOf({ text, mime_type: type }: TypedText): (string | Markup)[] {
  if (!text) return [];
  if (isJson(type)) return valuesOf(parseJson(text)).map((value) => (HAS_TAGS.test(value) ? markupOf(value) : value));
  if (/^text\/html *(;|$)/i.test(type)) return [markupOf(text)];
  if (/^[^;]*[/+]xml *(;|$)/i.test(type)) return [markupOf(text, true)];
  return /^text\/(x-)?markdown *(;|$)/i.test(type) ? [markupOf(markdownAsHtml(text))] : [text];
}

/** Rich text in JSON is a string of HTML, which no type declares. */
const HAS_TAGS = /<\/[a-z][a-z\d]*>|<br ?\/?>/i;

const markupOf = (source: string, isXml = false): string | Markup => (/[<&]/.test(source) ? { source, isXml } : source);

/**
 * Collects the strings and numbers of JSON, without its keys. It does not recurse, as deep JSON would overflow the
 * stack.
 */
function valuesOf(json: unknown): string[] {
  const all = [json];
  for (const value of all)
    if (typeof value === "object" && value) for (const inner of Object.values(value)) all.push(inner);
  return all.filter((value) => typeof value === "string" || typeof value === "number").map(String);
}

/** Prepares Markdown for the HTML parser. Only code, autolinks, link targets and underscores can affect the words. */
function markdownAsHtml(markdown: string): string {
  return markdown
    .replace(/`[^`]+`|<[^\s<>:@]+[:@][^\s<>]*>/g, (literal) => literal.replaceAll("<", "&lt;"))
    .replace(/\]\([^\s()]*/g, " ")
    .replace(/(?<![\p{L}\p{N}_])_{1,3}|_{1,3}(?![\p{L}\p{N}_])/gu, " ");
}

/** Finds the words of a site's versions again. A version's text never changes, so this needs no lock. */
export async function rebuildWords(repository: ContentRepository, siteId: number): Promise<void> {
  const owner = { caller: { site: { id: siteId }, scopes: new Set<string>() }, signal: new AbortController().signal };
  for (let after: string | undefined = ""; after !== undefined; ) {
    const { rows } = await sql<TypedText & { id: string }>`
      select id, text, mime_type from (
        select *, sum(octet_length(text)) over (order by id) - octet_length(text) as bytes_before from content_versions
        where site_id = ${siteId} and id > ${after} and text is not null order by id limit ${REBUILD_ROWS}
      ) batch where bytes_before < ${REBUILD_BYTES} order by id
    `.execute(repository.database.sql);
    const versions: { id: string; words: string }[] = await withWords(repository, owner, rows);
    await sql`
      update content_versions v set words = given.words
      from unnest(${versions.map(({ id }) => id)}::text[], ${versions.map(({ words }) => words)}::text[]) as given (id, words)
      where v.site_id = ${siteId} and v.id = given.id and v.words <> given.words
    `.execute(repository.database.sql);
    after = versions.at(-1)?.id;
  }
}
