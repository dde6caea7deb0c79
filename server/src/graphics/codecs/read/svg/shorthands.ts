// Expands the shorthand properties whose parts Plinth reads itself.
import { isColor, lengthOf, wordsOf } from "./css-values.js";

export const SIDES = ["top", "right", "bottom", "left"];
export const FONT_SIZES = new Map(
  Object.entries({ "xx-small": 9, "x-small": 10, small: 13, medium: 16, large: 18, "x-large": 24, "xx-large": 32 }),
);
type Longhands = [property: string, value: string][];

/** Returns any other property as it is, and nothing for an invalid value. */
export function longhandsOf(property: string, value: string): Longhands {
  if (property === "font") return fontOf(wordsOf(value));
  if (property === "text-decoration-line") return [["text-decoration", value]];
  if (property === "margin" || property === "padding") {
    const [top = "0", right = top, bottom = top, left = right] = wordsOf(value);
    return [top, right, bottom, left].map((length, side) => [`${property}-${SIDES[side]}`, length]);
  }
  if (property !== "background") return [[property, value]];
  const words = wordsOf(value);
  return [
    ["background-color", words.find(isColor) ?? "transparent"],
    ["background-image", words.find((word) => /^(url|[\w-]*gradient)\(/i.test(word)) ?? "none"],
  ];
}

function fontOf(words: string[]): Longhands {
  const isWeight = (word: string) => /^(bold|bolder|lighter|[1-9]00)$/.test(word);
  const at = words.findIndex((word) => !isWeight(word) && (FONT_SIZES.has(word) || lengthOf(word, 1, 1) !== undefined));
  const hasLineHeight = words[at + 1] === "/";
  const [before, family] = [words.slice(0, at), words.slice(at + (hasLineHeight ? 3 : 1)).join(" ")];
  if (at < 0 || !family) return [];
  return [
    ["font-style", before.find((word) => /^(italic|oblique)$/.test(word)) ?? "normal"],
    ["font-variant", before.find((word) => word === "small-caps") ?? "normal"],
    ["font-weight", before.find(isWeight) ?? "normal"],
    ["font-size", words[at] as string],
    ["line-height", (hasLineHeight && words[at + 2]) || "normal"],
    ["font-family", family],
  ];
}
