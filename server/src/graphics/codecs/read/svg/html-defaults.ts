import type { XmlElement } from "./xml.js";

const heading = (size: number, margin: number) =>
  `display:block;font-weight:bold;font-size:${size}em;margin:${margin}em 0`;

/** These are the HTML elements that a label may hold, with the styles that a browser gives them. */
export const HTML_STYLES = new Map(
  Object.entries({
    "span font a br wbr label abbr nobr": "",
    "div html body section li": "display:block",
    center: "display:block;text-align:center",
    p: "display:block;margin:1em 0",
    blockquote: "display:block;margin:1em 40px",
    "ul ol": "display:block;margin:1em 0;padding-left:40px",
    pre: "display:block;margin:1em 0;font-family:monospace;white-space:pre",
    hr: "display:block;margin:0.5em 0;height:1px;background-color:gray",
    "b strong": "font-weight:bolder",
    "i em cite var": "font-style:italic",
    "u ins": "text-decoration:underline",
    "s strike del": "text-decoration:line-through",
    "code tt kbd samp": "font-family:monospace",
    small: "font-size:smaller",
    big: "font-size:larger",
    sub: "font-size:smaller;vertical-align:sub",
    sup: "font-size:smaller;vertical-align:super",
    mark: "background-color:yellow",
    h1: heading(2, 0.67),
    h2: heading(1.5, 0.83),
    h3: heading(1.17, 1),
    "h4 h5 h6": heading(1, 1.33),
    "head style script title": "display:none",
  }).flatMap(([names, css]) => names.split(" ").map((name) => [name, css] as const)),
);
const FONT_SIZES = [10, 13, 16, 18, 24, 32, 48];

/** Returns the declarations that an HTML element has by its name and its attributes. */
export function htmlDefaults({ name, attributes }: XmlElement): string {
  const { color, face, size, align, dir } = attributes;
  const pixels = FONT_SIZES[Number(size) + (/^[+-]/.test(size ?? "") ? 2 : -1)];
  const hints = {
    "text-align": align,
    direction: dir,
    ...(name === "font" && { color, "font-family": face, "font-size": pixels && `${pixels}px` }),
  };
  const declared = Object.entries(hints).flatMap(([property, value]) => (value ? `${property}:${value}` : []));
  return [HTML_STYLES.get(name) ?? "", ...declared].join(";");
}
