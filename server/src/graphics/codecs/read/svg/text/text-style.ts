// Reads the properties that `text` elements and HTML labels share.
import { TextSpan } from "#gen/text_layout.js";
import type { LayoutTools } from "../../../../text/typeset.js";
import { unsupported } from "../budget.js";
import type { Style } from "../cascade.js";
import { isColor, itemsOf, wordsOf } from "../css-values.js";
import type { XmlElement } from "../xml.js";
import type { Outlines } from "./outlines.js";

export interface TextTools extends LayoutTools {
  ids: Map<string, XmlElement>;
  outlines: Outlines;
}

const SMALL_CAPS_SCALE = 0.7;
/** These values would change the glyphs or their order. */
const UNSUPPORTED = Object.entries({
  "font-variant": /unicase/,
  "font-variant-caps": /unicase/,
  "font-feature-settings": /smcp|c2sc|sups|subs|frac/,
  "unicode-bidi": /override/,
  "text-orientation": /upright/,
});

/** Returns the span for text in this style. The shaper takes sizes within a range, so they are multiplied by `zoom`. */
export function spanOf(text: string, style: Style, zoom: number): TextSpan {
  for (const [property, values] of UNSUPPORTED) {
    const value = style.get(property) ?? "";
    if (values.test(value)) throw unsupported(`${property}: ${value.slice(0, 60)}`);
  }
  const language = style.get("lang") ?? "";
  return TextSpan.create({
    text,
    font: style.get("font-family") ?? "",
    size: Math.max(style.fontSize * zoom, 0.1),
    weight: style.fontWeight,
    italic: /^(italic|oblique)/.test(style.get("font-style") ?? ""),
    letterSpacing: (style.length(style.get("letter-spacing")) ?? 0) * zoom,
    language: /^[a-z]{2,3}(-[a-z]{4})?(-([a-z]{2}|\d{3}))?(?=-|$)/i.exec(language)?.[0] ?? "",
  });
}

/** Like `spanOf`, but it makes small capitals as a browser does for a font without any. The text keeps its length. */
export function spansOf(text: string, style: Style, zoom: number): TextSpan[] {
  const span = spanOf(text, style, zoom);
  const caps = /(all-)?(small|petite)-caps/.exec(style.get("font-variant-caps") ?? style.get("font-variant") ?? "");
  if (!caps) return [span];
  const capitalOf = (letter: string) => (letter.toUpperCase().length === letter.length ? letter.toUpperCase() : letter);
  const parts = text.split(caps[1] ? /(\p{LC}[\p{LC}\p{M}]*)/u : /(\p{Ll}[\p{Ll}\p{M}]*)/u);
  const size = Math.max(span.size * SMALL_CAPS_SCALE, 0.1);
  return parts
    .map((part, index) =>
      index % 2 ? { ...span, size, text: part.replace(/./gu, capitalOf) } : { ...span, text: part },
    )
    .filter((part) => part.text);
}

/** Applies `text-transform`. `before` is the character before the text. */
export function transformCase(text: string, style: Style, before: string): string {
  const transform = style.get("text-transform");
  if (transform === "uppercase") return text.toUpperCase();
  if (transform === "lowercase") return text.toLowerCase();
  if (transform !== "capitalize") return text;
  return (before + text).replace(/(?<![\p{L}\p{N}'’])\p{L}/gu, (letter) => letter.toUpperCase()).slice(before.length);
}

export const keepsSpaces = (style: Style): boolean =>
  /^(pre|pre-wrap|break-spaces)$/.test(style.get("white-space") ?? "");

/** A decoration covers the text of the element's descendants too. */
export const hasDecoration = (style: Style | undefined, line: string): boolean =>
  Boolean(style && (style.own.get("text-decoration")?.includes(line) || hasDecoration(style.parent, line)));

/** Returns the filter functions that draw the element's `text-shadow`. */
export function shadowFilter(style: Style): string {
  const shadows = itemsOf(style.get("text-shadow") ?? "").filter((shadow) => shadow && shadow !== "none");
  const filters = shadows.map((shadow) => {
    const words = wordsOf(shadow);
    const [x = 0, y = 0, blur = 0] = words.flatMap((word) => style.length(word) ?? []);
    return `drop-shadow(${x}px ${y}px ${blur / 2}px ${words.find(isColor) ?? "currentColor"})`;
  });
  return filters.length ? `filter:${filters.join(" ")};` : "";
}
