// Rich text links to a stored image by the URL `plinth:image/ID`, and to an entry by `plinth:entry/NAME`. The links
// must be those that the SDK's renderer resolves (sdk/src/rich-text/), so Markdown goes through the same parser.
import MarkdownIt from "markdown-it";
import { readTags } from "../../../lib/text/html-tags.js";

export interface RichTextLink {
  kind: "image" | "entry";
  /** This is an image's id or an entry's whole name, without percent-encoding. */
  id: string;
}

const markdown = new MarkdownIt({ html: true });

/**
 * Markdown is parsed in the main process, and its tokens can take 400 times its size. In a longer text, every
 * `plinth:` URL is therefore taken for a link, even in code.
 */
const MAX_PARSED_CHARACTERS = 2 ** 18;
const URLS = /plinth:(?:[^\s"'<>()`]|\([^\s"'<>()`]*\)){1,2000}/gi;

/** Returns a text's links, each once and in order. */
export function richTextLinks(text: string, format: "markdown" | "html"): RichTextLink[] {
  // Most texts have no link and need no parsing. A numeric character reference could spell the scheme.
  if (!/plinth|&#/i.test(text)) return [];
  const links = new Map<string, RichTextLink>();
  const add = (link: RichTextLink) => links.set(`${link.kind} ${link.id}`, link);
  if (format === "markdown" && text.length > MAX_PARSED_CHARACTERS) {
    for (const [url] of text.matchAll(URLS)) {
      const link = parseUrl(url);
      if (link) add(link);
    }
    return [...links.values()];
  }
  readTags(format === "html" ? text : markdown.render(text.replace(/^\uFEFF/, "")), false, {
    open(tag, attributes) {
      const link = tag === "a" || tag === "img" ? parseUrl(attributes.get(tag === "a" ? "href" : "src")) : undefined;
      if (link && (tag === "a" || link.kind === "image")) add(link);
    },
    close() {},
  });
  return [...links.values()];
}

/** A query or a fragment is no part of the id. A URL with broken percent-encoding is no link. */
function parseUrl(url = ""): RichTextLink | undefined {
  const [, scheme, kind, encoded = ""] = /^(\w+):(image|entry)\/([^?#]+)/.exec(url.trim()) ?? [];
  if (scheme?.toLowerCase() !== "plinth") return undefined;
  try {
    return { kind: kind as RichTextLink["kind"], id: decodeURIComponent(encoded) };
  } catch {
    return undefined;
  }
}
