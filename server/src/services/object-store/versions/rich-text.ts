// Rich text links to a stored image by the URL `plinth:image/ID`, and to an entry by `plinth:entry/NAME`. The links
// must be those that the SDK's renderer resolves (sdk/src/rich-text/), so Markdown goes through the same parser.
import { Tokenizer } from "htmlparser2";
import MarkdownIt from "markdown-it";

export interface RichTextLink {
  /** An "unknown" link has a `plinth:` URL that the renderer cannot resolve. */
  kind: "image" | "entry" | "unknown";
  /** This is an image's id or an entry's whole name, without percent-encoding, or else the unknown URL. */
  id: string;
}

const markdown = new MarkdownIt({ html: true });

/**
 * Markdown is parsed in the main process, and its tokens can take 400 times its size. In a longer text, every
 * `plinth:` URL is therefore taken for a link, even in code.
 */
const MAX_PARSED_CHARACTERS = 2 ** 18;
const URLS = /plinth:(?:[^\s"'<>()`]|\([^\s"'<>()`]*\)){1,2000}/gi;
/** Prose may hold "plinth:" too, so there an unknown URL counts only after the syntax that opens a link. */
const LINK_OPENING = /(?:\]\(|\]:|<|=)\s*["']?$/;

/** Returns a text's links, each once and in order. */
export function richTextLinks(text: string, format: "markdown" | "html"): RichTextLink[] {
  // Most texts have no link and need no parsing. A numeric character reference could spell the scheme.
  if (!/plinth|&#/i.test(text)) return [];
  const links = new Map<string, RichTextLink>();
  const add = (link: RichTextLink) => links.set(`${link.kind} ${link.id}`, link);
  if (format === "markdown" && text.length > MAX_PARSED_CHARACTERS) {
    for (const { 0: url, index } of text.matchAll(URLS)) {
      const link = parseUrl(url);
      if (link && (link.kind !== "unknown" || LINK_OPENING.test(text.slice(Math.max(index - 8, 0), index)))) add(link);
    }
    return [...links.values()];
  }
  for (const { tag, url } of urlsIn(format === "html" ? text : markdown.render(text.replace(/^\uFEFF/, "")))) {
    const link = parseUrl(url);
    if (link) add(tag === "img" && link.kind === "entry" ? { kind: "unknown", id: url } : link);
  }
  return [...links.values()];
}

const ignore = () => {};

/** Returns each `<a href>` and `<img src>`. The tokenizer builds no tree, and so takes linear time. */
function urlsIn(html: string): { tag: string; url: string }[] {
  const found: { tag: string; url: string }[] = [];
  let tag = "";
  /** This is the attribute that the current tag still lacks. Of two with one name, the first counts. */
  let wanted: string | undefined;
  let url: string | undefined;
  const nameAt = (start: number, end: number) => html.slice(start, end).toLowerCase();
  const tokenizer = new Tokenizer(
    {},
    {
      onopentagname(start, end) {
        tag = nameAt(start, end);
        wanted = tag === "a" ? "href" : tag === "img" ? "src" : undefined;
      },
      onattribname(start, end) {
        url = nameAt(start, end) === wanted ? "" : undefined;
      },
      onattribdata(start, end) {
        if (url !== undefined) url += html.slice(start, end);
      },
      onattribentity(codePoint) {
        if (url !== undefined) url += String.fromCodePoint(codePoint);
      },
      onattribend() {
        if (url === undefined) return;
        found.push({ tag, url });
        wanted = undefined;
      },
      oncdata: ignore,
      onclosetag: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
      ontext: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return found;
}

/** A query or a fragment is no part of the id. A URL of another scheme is no link. */
function parseUrl(url: string): RichTextLink | undefined {
  const [, scheme, kind, encoded = ""] = /^(\w+):(image|entry)\/([^?#]+)/.exec(url.trim()) ?? [];
  const unknown = { kind: "unknown", id: url } as const;
  if (scheme?.toLowerCase() !== "plinth") return /^\s*plinth:/i.test(url) ? unknown : undefined;
  try {
    return { kind: kind as RichTextLink["kind"], id: decodeURIComponent(encoded) };
  } catch {
    return unknown;
  }
}
