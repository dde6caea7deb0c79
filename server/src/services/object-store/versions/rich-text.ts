// Rich text links to a stored image by the URL `plinth:image/ID`, and to an entry by `plinth:entry/NAME`.
export interface RichTextLink {
  kind: "image" | "entry";
  /** This is an image's id or an entry's whole name, without percent-encoding. */
  id: string;
}

/** Returns a text's links, each once and in order. */
export function richTextLinks(_text: string, _format: "markdown" | "html"): RichTextLink[] {
  return [];
}
