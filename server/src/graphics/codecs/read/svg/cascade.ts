// Computes an element's style from its attributes, the style sheets and its `style` attribute.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import type { Budget } from "./budget.js";
import { hasVariables, inPixels, isColor, itemsOf, lengthOf, simplify, substitute, wordsOf } from "./css-values.js";
import { htmlDefaults } from "./html-defaults.js";
import { FONT_SIZES, longhandsOf } from "./shorthands.js";
import { type Declaration, parseDeclarations, type StyleSheet } from "./style-sheet.js";
import { isElement, SVG, type XmlElement } from "./xml.js";

/** librsvg draws by these properties. Each may also be given as an attribute. */
export const PAINT_PROPERTY =
  /^(fill(-.+)?|stroke(-.+)?|stop-.+|flood-.+|lighting-color|color(-interpolation.*)?|opacity|display|visibility|overflow|clip-(path|rule)|mask(-type)?|filter|marker(-(start|mid|end))?|paint-order|(shape|image)-rendering|vector-effect|mix-blend-mode|isolation)$/;
export const GEOMETRY = /^([cr]?[xy]|r|width|height)$/;
/** Plinth reads these presentation attributes itself. */
const OWN_ATTRIBUTE =
  /^(font-.+|text-(anchor|decoration)|.+-baseline|baseline-shift|.+-spacing|direction|unicode-bidi|writing-mode|transform-origin)$/;
const COLOR_PROPERTY = /^(fill|stroke|(stop-|flood-|lighting-|background-)?color)$/;
const OTHER_PAINT = /^(url\(|(none|context-fill|context-stroke)$)/i;
const INITIAL = new Map(Object.entries({ fill: "black", color: "black", stroke: "none", "stroke-width": "1" }));

export class Style {
  /** These are the element's own values, with custom properties among them. */
  readonly own = new Map<string, string>();
  fontSize: number;
  fontWeight: number;

  constructor(readonly parent: Style | undefined) {
    this.fontSize = parent?.fontSize ?? 16;
    this.fontWeight = parent?.fontWeight ?? 400;
  }

  /** Returns the value of a property that is inherited. */
  get(property: string): string | undefined {
    const value = this.own.get(property);
    return value === undefined || value === "inherit" ? this.parent?.get(property) : value;
  }

  /** Returns a length in pixels. A percentage is of `whole`. */
  length(value: string | undefined, whole = this.fontSize): number | undefined {
    return lengthOf(value, this.fontSize, whole);
  }
}

export const isPresentation = (attribute: string): boolean =>
  PAINT_PROPERTY.test(attribute) || OWN_ATTRIBUTE.test(attribute);

export class Cascade {
  /** Exports repeat a few styles and values many times. */
  private readonly parsed = new Map<string, Declaration[]>();
  private readonly computed = new Map<string, [string, string][]>();

  constructor(
    private readonly sheet: StyleSheet,
    private readonly budget: Budget,
  ) {}

  /** Returns the element's declarations, with the winning ones last. */
  declarationsOf(element: XmlElement): Declaration[] {
    const { attributes } = element;
    const parse = (css: string) => getOrInsert(this.parsed, css, () => parseDeclarations(css));
    const defaults = element.namespace === SVG ? presentationOf(attributes) : parse(htmlDefaults(element));
    const all = [...defaults, ...this.sheet.declarationsFor(element), ...parse(attributes.style ?? "")];
    this.budget.spend("styling", all.length);
    const normal = all.filter(({ important }) => !important);
    const ends = [...element.children.filter(isElement).flatMap(endOfSmil), ...this.endOfAnimations(all)];
    return [...normal, ...ends, ...all.filter(({ important }) => important)];
  }

  styleOf(element: XmlElement, parent: Style | undefined): Style {
    const style = new Style(parent);
    const { own } = style;
    const declarations = this.declarationsOf(element);
    const lookUp = this.defineVariables(declarations, style);
    // Other colours may depend on these two.
    const passOf = ({ property }: Declaration) => (property === "color-scheme" ? 0 : property === "color" ? 1 : 2);
    for (const { property, value } of declarations.sort((a, b) => passOf(a) - passOf(b))) {
      if (property.startsWith("--")) continue;
      const substituted = substitute(value, lookUp);
      const longhands = this.compute(property, substituted ?? "unset", style);
      // An invalid value is skipped, unless it came from a variable.
      if (!longhands.length && hasVariables(value)) own.delete(property);
      for (const [name, computed] of longhands) {
        own.delete(name);
        if (computed !== "unset") own.set(name, computed);
        this.budget.spend("styleCharacters", computed.length);
      }
    }
    style.fontSize = fontSizeOf(own.get("font-size"), style.fontSize);
    style.fontWeight = fontWeightOf(own.get("font-weight"), style.fontWeight);
    const language = element.attributes["xml:lang"] ?? element.attributes.lang;
    if (language !== undefined) own.set("lang", language);
    if (element.attributes["xml:space"] && !own.has("white-space"))
      own.set("white-space", element.attributes["xml:space"] === "preserve" ? "pre" : "normal");
    return style;
  }

  private compute(property: string, value: string, style: Style): [string, string][] {
    const isRelative = /currentcolor/i.test(value);
    const currentColor = (isRelative && (property === "color" ? style.parent : style)?.get("color")) || "black";
    if (property === "color" && /^currentcolor$/i.test(value)) return [[property, currentColor]];
    const isDark = /light-dark/i.test(value) && /^(only )?dark( only)?$/.test(style.get("color-scheme") ?? "");
    return getOrInsert(this.computed, `${property}:${isDark}:${currentColor}:${value}`, () => {
      if (/^(initial|unset|revert)$/.test(value))
        return [[property, (value === "initial" && INITIAL.get(property)) || "unset"]];
      const simple = simplify(value, { currentColor, isDark });
      if (!simple || !isValid(property, simple)) return [];
      return longhandsOf(property, /^stroke-/.test(property) ? inPixels(simple) : simple);
    });
  }

  /** Stores the element's custom properties, and returns the function that finds one. A cycle has no value. */
  private defineVariables(declarations: Declaration[], style: Style): (name: string) => string | undefined {
    const custom = declarations.filter(({ property }) => property.startsWith("--"));
    const pending = new Map(custom.map(({ property, value }) => [property, value]));
    function lookUp(name: string): string | undefined {
      const declared = pending.get(name);
      if (declared !== undefined) {
        pending.delete(name);
        style.own.set(name, "initial");
        style.own.set(name, substitute(declared, lookUp) ?? "initial");
      }
      const value = style.get(name);
      return value === "initial" ? undefined : value;
    }
    for (const { property } of custom) this.budget.spend("styleCharacters", lookUp(property)?.length ?? 0);
    return lookUp;
  }

  /** Cards and charts often fade in. An animation that stays at its last keyframe is drawn as it ends. */
  private endOfAnimations(declarations: Declaration[]): Declaration[] {
    if (!this.sheet.lastKeyframes.size) return [];
    const last = (name: string) => declarations.findLast(({ property }) => property === name)?.value ?? "";
    return itemsOf(`${last("animation")} ${last("animation-name")} ${last("animation-fill-mode")}`).flatMap((item) => {
      const words = wordsOf(item);
      const stays = words.some((word) => /^(forwards|both)$/.test(word)) && !words.includes("infinite");
      return stays ? words.flatMap((word) => this.sheet.lastKeyframes.get(word) ?? []) : [];
    });
  }
}

/** Animated icons often start invisible. Returns the value at which an `animate` or `set` leaves its parent, if any. */
function endOfSmil({ name, attributes }: XmlElement): Declaration[] {
  if (name !== "animate" && name !== "set") return [];
  const { attributeName: property = "", begin = "0", dur, fill, href, additive, repeatCount, repeatDur } = attributes;
  const value = (attributes.values?.match(/[^;\s][^;]*/g)?.at(-1) ?? attributes.to)?.trim();
  const stays = (fill === "freeze" || (name === "set" && !dur)) && ![repeatCount, repeatDur].includes("indefinite");
  const startsByItself = /^\s*-?[\d.]+(m?s)?\s*$/.test(begin);
  if (!value || !stays || !startsByItself || href || additive === "sum") return [];
  if (property === "d") return [{ property, value: `path("${value}")`, important: false }];
  return isPresentation(property) || GEOMETRY.test(property) ? [{ property, value, important: false }] : [];
}

/** Checks the values that exports often get wrong, as with "undefined", so that an earlier declaration holds. */
function isValid(property: string, value: string): boolean {
  if (value === "inherit") return true;
  if (COLOR_PROPERTY.test(property)) return OTHER_PAINT.test(value) || isColor(value);
  return !/(opacity|stroke-width)$/.test(property) || /\d/.test(value);
}

function presentationOf(attributes: Record<string, string>): Declaration[] {
  return Object.entries(attributes).flatMap(([property, value]) =>
    isPresentation(property) ? { property, value: value.trim(), important: false } : [],
  );
}

function fontSizeOf(value: string | undefined, inherited: number): number {
  if (value === undefined) return inherited;
  if (value === "larger" || value === "smaller") return inherited * 1.2 ** (value === "larger" ? 1 : -1);
  const size = FONT_SIZES.get(value) ?? lengthOf(value, inherited, inherited) ?? inherited;
  return size < 0 ? inherited : size;
}

function fontWeightOf(value: string | undefined, inherited: number): number {
  if (value === "bolder") return inherited < 350 ? 400 : inherited < 550 ? 700 : 900;
  if (value === "lighter") return inherited < 550 ? 100 : inherited < 750 ? 400 : 700;
  const weight = value === "bold" ? 700 : value === "normal" ? 400 : Number(value) || inherited;
  return Math.min(Math.max(Math.round(weight), 100), 900);
}
