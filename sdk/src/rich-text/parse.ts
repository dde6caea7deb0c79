// Parses rich text as a browser would. The limits keep the time and the memory in proportion to the text.
import type { Root } from "hast";
import { fromParse5 } from "hast-util-from-parse5";
import MarkdownIt from "markdown-it";
import { defaultTreeAdapter, html as htmlNames, parseFragment } from "parse5";
import { invalidField } from "../error.js";

/** A field that is missing or null renders as an empty text. */
export type RichText = { markdown: string | null | undefined } | { html: string | null | undefined };

const MAX_DEPTH = 256;
/** A parser repeats in each paragraph the formatting tags that were left open. markdown-it bounds its own growth. */
const MAX_GROWTH = 8;
const FREE_CHARACTERS = 100_000;

const markdown = new MarkdownIt({ html: true });

export function parseRichText(given: RichText): Root {
  const [[format, value] = [], ...others] = Object.entries(given ?? {});
  if ((format !== "markdown" && format !== "html") || others.length)
    throw invalidField("text", "must be { markdown: text } or { html: text }");
  const text: unknown = value ?? "";
  if (typeof text !== "string") throw invalidField(format, `must be a string, not ${typeof text}`);
  const source = text.replace(/^\ufeff/, "");
  return parseHtml(format === "html" ? source : markdown.render(source), format);
}

function parseHtml(html: string, field: string): Root {
  let [depth, room] = [0, FREE_CHARACTERS + MAX_GROWTH * html.length];
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    onItemPush({ tagName, attrs }) {
      if (++depth > MAX_DEPTH) throw invalidField(field, `nests elements more than ${MAX_DEPTH} deep`);
      room -= attrs.reduce(
        (sum, { name, value }) => sum + name.length + value.length,
        `<${tagName}></${tagName}>`.length,
      );
      if (room < 0) throw invalidField(field, `leaves so many tags open that it grows more than ${MAX_GROWTH} times`);
    },
    onItemPop: () => void depth--,
  };
  // The text is read as the content of a div, which is where a page puts it.
  const context = treeAdapter.createElement("div", htmlNames.NS.HTML, []);
  return fromParse5(parseFragment(context, html, { treeAdapter })) as Root;
}
