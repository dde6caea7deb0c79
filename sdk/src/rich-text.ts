// The entry point `plinth-sdk/rich-text`. It is apart from the main one, so that only the programs which render rich
// text load its parsers. Nothing that it imports may need Node.
//
// A text is parsed into a tree, the tree is sanitised, and only then are its `plinth:` URLs resolved. So the attributes
// that a stored image gets, such as `style` and `srcset`, are never allowed to an author.
import { toHtml } from "hast-util-to-html";
import type { Plinth } from "./connect.js";
import { CALL_OPTIONS, checkOptions } from "./options.js";
import type { Options } from "./paginate.js";
import { type ImageOptions, resolveImages } from "./rich-text/images.js";
import { type LinkTo, resolveEntryLinks } from "./rich-text/links.js";
import { parseRichText, type RichText } from "./rich-text/parse.js";
import { type Allowed, sanitizer } from "./rich-text/sanitize.js";

export type { RichText };

export interface RichTextOptions extends Options {
  /** Gives the URL of the entry that `plinth:entry/NAME` names. Where there is none, the link's text stays, unlinked. */
  linkTo?: LinkTo;
  /** Says how stored images are delivered, such as `{ sizes: "(min-width: 700px) 700px, 100vw" }`. */
  images?: ImageOptions;
  /** Further elements and attributes to keep: `{ iframe: ["src", "allowFullScreen"] }`. They are trusted as they are. */
  allow?: Allowed;
}

/**
 * Renders Markdown or HTML to sanitised HTML, with stored images as responsive ones and links to entries resolved:
 * `await renderRichText(plinth, { markdown: article.fields.body }, { linkTo: (name) => `/${name}` })`.
 */
export async function renderRichText(
  plinth: Pick<Plinth, "srcsets">,
  text: RichText,
  options?: RichTextOptions,
): Promise<string> {
  return (await renderRichTexts(plinth, [text], options))[0] as string;
}

/** Renders all the texts of a page, with one call for each 100 different images among them. */
export async function renderRichTexts(
  plinth: Pick<Plinth, "srcsets">,
  texts: readonly RichText[],
  { linkTo, images = {}, allow = {}, ...options }: RichTextOptions = {},
): Promise<string[]> {
  checkOptions(options, CALL_OPTIONS);
  const trees = texts.map(parseRichText).map(sanitizer(allow));
  await Promise.all([resolveEntryLinks(trees, linkTo), resolveImages(plinth, trees, images, options)]);
  return trees.map((tree) => toHtml(tree));
}
