// Reduces CSS values to the forms that librsvg reads.
import { calc } from "@csstools/css-calc";
import { color, serializeRGB } from "@csstools/css-color-parser";
import {
  type ComponentValue,
  type FunctionNode,
  isFunctionNode,
  isSimpleBlockNode,
  isTokenNode,
  isWhiteSpaceOrCommentNode,
  parseCommaSeparatedListOfComponentValues,
  parseListOfComponentValues,
} from "@csstools/css-parser-algorithms";
import { isTokenComma, isTokenSemicolon, isTokenString, isTokenURL, tokenize } from "@csstools/css-tokenizer";

const MAX_SUBSTITUTED_LENGTH = 65_536;
const COLOR_FUNCTION = /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?)$/;
const SYSTEM_COLORS = new Map([
  ["canvas", "white"],
  ["canvastext", "black"],
]);
const PIXELS_PER_UNIT = new Map(
  Object.entries({ "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 4 / 3, pc: 16, rem: 16 }),
);
const LENGTH = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)$/i;

const parse = (css: string) => parseListOfComponentValues(tokenize({ css }));
const textOf = (nodes: ComponentValue[]) => nodes.join("").trim();

/** Splits a value at the spaces between its parts. */
export const wordsOf = (css: string): string[] =>
  parse(css).flatMap((node) => (isWhiteSpaceOrCommentNode(node) ? [] : node.toString()));

/** Splits a value at its commas. */
export const itemsOf = (css: string): string[] =>
  parseCommaSeparatedListOfComponentValues(tokenize({ css })).map(textOf);

/** Returns the text of a string or of a `url()`, and any other value as it is. */
export function unquoted(css: string): string {
  const token = tokenize({ css }).find((one) => isTokenString(one) || isTokenURL(one));
  return isTokenString(token) || isTokenURL(token) ? token[4].value : css;
}

/** Returns a function's first argument, and all that follows its first comma. */
function argumentsOf({ value }: FunctionNode): [ComponentValue[], ComponentValue[] | undefined] {
  const comma = value.findIndex((node) => isTokenNode(node) && isTokenComma(node.value));
  return comma < 0 ? [value, undefined] : [value.slice(0, comma), value.slice(comma + 1)];
}

/** Rewrites each part, and returns undefined if `rewrite` does for one. */
function mapParts(nodes: ComponentValue[], rewrite: (node: ComponentValue) => string | undefined): string | undefined {
  let text = "";
  for (const node of nodes) {
    const part = rewrite(node);
    if (part === undefined) return undefined;
    text += part;
  }
  return text;
}

function mapInside(node: ComponentValue, rewrite: (node: ComponentValue) => string | undefined): string | undefined {
  if (!isFunctionNode(node) && !isSimpleBlockNode(node)) return node.toString();
  const inner = mapParts(node.value, rewrite);
  return inner === undefined
    ? inner
    : `${(isFunctionNode(node) ? node.name : node.startToken)[1]}${inner}${node.endToken[1]}`;
}

export const hasVariables = (css: string): boolean => /var\(/i.test(css);

/** Replaces each `var()`. It returns undefined if one has neither a value nor a fallback. */
export function substitute(css: string, lookUp: (name: string) => string | undefined): string | undefined {
  if (!hasVariables(css)) return css;
  let length = 0;
  function rewrite(node: ComponentValue): string | undefined {
    if (!isFunctionNode(node) || node.getName().toLowerCase() !== "var") return mapInside(node, rewrite);
    const [name, fallback] = argumentsOf(node);
    const value = lookUp(textOf(name)) ?? (fallback && mapParts(fallback, rewrite));
    length += value?.length ?? 0;
    if (length > MAX_SUBSTITUTED_LENGTH) throw new Error("its CSS variables expand to more than 64 KiB in one value");
    return value;
  }
  return mapParts(parse(css), rewrite)?.trim();
}

export interface ColorContext {
  currentColor: string;
  isDark: boolean;
}

/**
 * Converts colours to sRGB, clipping as browsers do, evaluates `calc()`, and points every URL that leaves the document
 * at nothing. It returns undefined for an invalid value.
 */
export function simplify(css: string, { currentColor, isDark }: ColorContext): string | undefined {
  if (!/[(;\\]|\/\*/.test(css)) return SYSTEM_COLORS.get(css.toLowerCase()) ?? css;
  function rewrite(node: ComponentValue): string | undefined {
    if (isWhiteSpaceOrCommentNode(node)) return " ";
    if (isTokenNode(node) && isTokenSemicolon(node.value)) return undefined;
    const name = isFunctionNode(node) ? node.getName().toLowerCase() : "";
    if (name === "url" || (isTokenNode(node) && isTokenURL(node.value))) {
      const url = unquoted(node.toString());
      return `url(${JSON.stringify(url.startsWith("#") ? url : "#no such element")})`;
    }
    if (name === "light-dark") return mapParts(argumentsOf(node as FunctionNode)[isDark ? 1 : 0] ?? [], rewrite);
    const text = mapInside(node, rewrite);
    if (text === undefined) return undefined;
    if (/^(calc|min|max|clamp)$/.test(name)) return calc(text, { toCanonicalUnits: true });
    if (!COLOR_FUNCTION.test(name)) return text;
    const parsed = color(parse(text.replace(/currentcolor/gi, currentColor))[0] as ComponentValue);
    return parsed ? serializeRGB(parsed, false).toString() : undefined;
  }
  return mapParts(parse(css), rewrite)?.trim();
}

export function isColor(css: string): boolean {
  if (/^(#([\da-f]{3}){1,2}|currentcolor)$/i.test(css)) return true;
  const [node, ...rest] = parse(css);
  return Boolean(node && !rest.length && color(node));
}

/** Returns a length in pixels, or undefined if the value is no length. A percentage is of `whole`. */
export function lengthOf(css: string | undefined, fontSize: number, whole: number): number | undefined {
  const [, number, given = ""] = LENGTH.exec(css?.trim() ?? "") ?? [];
  const unit = given.toLowerCase();
  const relative = unit === "%" ? whole / 100 : unit === "em" ? fontSize : /^(ex|ch)$/.test(unit) ? fontSize / 2 : NaN;
  const length = Number(number) * (PIXELS_PER_UNIT.get(unit) ?? relative);
  return Number.isFinite(length) ? length : undefined;
}

/** Converts the absolute units in a list of lengths, since libvips has 72 pixels to the inch and CSS has 96. */
export const inPixels = (css: string): string =>
  /\d(in|cm|mm|pt|pc|rem)\b/.test(css)
    ? css.replace(/[^\s,]+/g, (word) =>
        /(in|cm|mm|pt|pc|rem)$/.test(word) ? String(lengthOf(word, 0, 0) ?? word) : word,
      )
    : css;
