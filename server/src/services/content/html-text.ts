import { readTags } from "../../lib/text/html-tags.js";
import { INLINE_ELEMENTS } from "../../lib/text/inline-elements.js";

/** The text of these elements is never shown. They hold no tags, so the next tag ends them. */
const HIDDEN = new Set(["script", "style", "iframe", "noembed", "noframes"]);

export interface Markup {
  source: string;
  isXml: boolean;
}

/** Extracts the text of HTML or XML, including the alt texts of images. */
export function textOfMarkup({ source, isXml }: Markup): string {
  const parts: string[] = [];
  let isShown = true;
  readTags(source, isXml, {
    open(name, attributes) {
      isShown = !HIDDEN.has(name);
      if (!INLINE_ELEMENTS.has(name)) parts.push(` ${attributes.get("alt") ?? ""} `);
    },
    close(name) {
      isShown = true;
      if (!INLINE_ELEMENTS.has(name)) parts.push(" ");
    },
    text(characters) {
      if (isShown) parts.push(characters);
    },
  });
  return parts.join("");
}
