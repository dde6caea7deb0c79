// Turns the parsed tree into one in which every element states its own style.
import type { Size } from "../../../raster/raster.js";
import { type Budget, unsupported } from "./budget.js";
import { Cascade, GEOMETRY, isPresentation, PAINT_PROPERTY, type Style } from "./cascade.js";
import { hasVariables, inPixels, lengthOf } from "./css-values.js";
import { scaledDashes } from "./dashes.js";
import type { StyleSheet } from "./style-sheet.js";
import { transformOf } from "./transforms.js";
import { type Drawn, isElement, MAX_DEPTH, SVG, XHTML, type XmlElement } from "./xml.js";

export interface Styled extends Drawn {
  children: (Styled | string)[];
  style: Style;
  /** Percentages refer to this size. */
  viewport: Size;
  /** A clipping path may hold shapes, but no groups. */
  isClip: boolean;
}

export interface Resolved {
  root: Styled;
  /** These are the `text` and `foreignObject` elements that are displayed. */
  texts: Styled[];
  /** These are the `image` and `feImage` elements, with the URLs that they had. */
  images: [Styled, string][];
}

type Context = Pick<Styled, "viewport" | "isClip"> & {
  style?: Style;
  depth: number;
  isCopy: boolean;
  inLabel: boolean;
};

/** librsvg gets no other element, so none that could load a style sheet, a document or a font. */
const DRAWN =
  /^(svg|g|a|defs|symbol|use|switch|path|rect|circle|ellipse|line|poly(line|gon)|image|text|tspan|textPath|foreignObject|marker|pattern|mask|clipPath|(linear|radial)Gradient|stop|filter|fe[A-Z]\w+)$/;
/** These have been applied already, or hold an editor's own data. */
const UNUSED_ATTRIBUTE = /^(class$|xml:|required|systemLanguage$|data-|content$)/;
const LENGTH_ATTRIBUTE = /^([cfr]?[xy]|[xy][12]|f?r|width|height|ref[XY]|marker(Width|Height))$/;
const SHAPE = /^(rect|circle|ellipse|image|foreignObject)$/;

/** Returns the size of the user space that an `svg` or `symbol` element sets up. */
export function viewportOf({ width, height, viewBox = "" }: Record<string, string>, outer: Size): Size {
  const [, , boxWidth, boxHeight] = numbersOf(viewBox);
  return {
    width: boxWidth || (lengthOf(width, 16, outer.width) ?? outer.width),
    height: boxHeight || (lengthOf(height, 16, outer.height) ?? outer.height),
  };
}

export const numbersOf = (list: string): number[] => (list.match(/[^\s,]+/g) ?? []).map(Number);

export function resolve(
  source: XmlElement,
  document: { ids: Map<string, XmlElement>; sheet: StyleSheet; viewport: Size },
  budget: Budget,
): Resolved {
  const cascade = new Cascade(document.sheet, budget);
  const [texts, images, copies]: [Styled[], Resolved["images"], Styled[]] = [[], [], []];
  const dependent = new Map<XmlElement, boolean>();
  const copying = new Set<XmlElement>();
  const targetOf = ({ name, attributes: { href = "" } }: XmlElement) =>
    name === "use" && href.startsWith("#") ? document.ids.get(href.slice(1)) : undefined;

  /** Tells whether Plinth, and not librsvg, applies something that the element inherits from a `use`. */
  function dependsOnUse(element: XmlElement): boolean {
    if (dependent.has(element)) return dependent.get(element) as boolean;
    dependent.set(element, false);
    const isRelative = (value: string) => hasVariables(value) || /\(.*currentcolor/is.test(value);
    const depends =
      /^(text|foreignObject)$/.test(element.name) ||
      "pathLength" in element.attributes ||
      cascade.declarationsOf(element).some(({ value }) => isRelative(value)) ||
      [...element.children, targetOf(element) ?? ""].filter(isElement).some(dependsOnUse);
    dependent.set(element, depends);
    return depends;
  }

  function visit(element: XmlElement, outer: Context): Styled | undefined {
    const { name } = element;
    if (!outer.inLabel && !(element.namespace === SVG && DRAWN.test(name) && passesConditions(element)))
      return undefined;
    if (outer.depth > MAX_DEPTH) throw new Error(`its <use> elements are nested more than ${MAX_DEPTH} deep`);
    if (outer.isCopy) {
      budget.spend("elements");
      for (const value of Object.values(element.attributes)) budget.spend("copied", value.length);
    }
    const style = cascade.styleOf(element, outer.style);
    const { viewport, isClip } = outer;
    const isHidden = style.own.get("display") === "none";
    const styled: Styled = { name, attributes: element.attributes, children: [], style, viewport, isClip };
    if (!outer.inLabel) styled.attributes = attributesOf(styled);
    if (outer.isCopy && !outer.inLabel) delete styled.attributes.id;
    const inner = {
      ...outer,
      style,
      depth: outer.depth + 1,
      viewport: name === "svg" || name === "symbol" ? viewportOf(element.attributes, viewport) : viewport,
      isClip: isClip || name === "clipPath",
      inLabel: outer.inLabel || name === "foreignObject",
    };
    const hasText = /^(text|foreignObject)$/.test(name);
    if (isHidden && (hasText || outer.inLabel || name === "tspan")) return undefined;
    for (const child of element.children) {
      if (name === "switch" && styled.children.some(isElement)) break;
      const resolved = isElement(child) ? visit(child, inner) : child;
      if (resolved) styled.children.push(resolved);
    }
    if (outer.inLabel) return styled;

    if (hasText) texts.push(styled);
    const { href = "" } = element.attributes;
    if (!href.startsWith("#")) delete styled.attributes.href;
    if (name === "image" || name === "feImage") images.push([styled, href]);
    const target = targetOf(element);
    if (target && !copying.has(target) && dependsOnUse(target)) {
      copying.add(target);
      const copy = visit(target, { ...inner, isCopy: true });
      copying.delete(target);
      // A space keeps the id apart from any that the document has.
      const id = `copy ${copies.length}`;
      styled.attributes.href = `#${id}`;
      if (copy) copies.push(Object.assign(copy, { attributes: { ...copy.attributes, id } }));
    }
    return styled;
  }

  const start = { viewport: document.viewport, isClip: false, depth: 0, isCopy: false, inLabel: false };
  const root = visit(source, start);
  if (!root) throw new Error("its root element is not in SVG's namespace");
  root.children.push({ ...root, name: "defs", attributes: {}, children: copies });
  return { root, texts, images };
}

/** As in a browser, `requiredFeatures` is ignored. The reader's language is taken to be English. */
function passesConditions({ attributes: { requiredExtensions = XHTML, systemLanguage = "en" } }: XmlElement): boolean {
  return requiredExtensions.trim() === XHTML && /(^|[\s,])en\b/i.test(systemLanguage);
}

/** Returns the element's attributes, with its whole style in `style`. */
function attributesOf(element: Styled): Record<string, string> {
  const { name, style } = element;
  const attributes: Record<string, string> = {};
  for (const [key, value] of Object.entries(element.attributes)) {
    if (!isPresentation(key) && !UNUSED_ATTRIBUTE.test(key))
      attributes[key] = style.parent && LENGTH_ATTRIBUTE.test(key) ? inPixels(value) : value;
  }
  let css = style.own.has("font-size") || !style.parent ? `font-size:${style.fontSize}px;` : "";
  for (const [property, value] of style.own) {
    const isGeometry = GEOMETRY.test(property) && SHAPE.test(name);
    if (!isGeometry && !PAINT_PROPERTY.test(property)) continue;
    if (/calc\(/.test(value) || (property === "clip-path" && /^(?!url)\w+\(/.test(value)))
      throw unsupported(`${property}: ${value.slice(0, 60)}`);
    if (!isGeometry) css += `${property}:${value};`;
    else if (style.length(value) !== undefined) attributes[property] = inPixels(value);
  }
  const path = /^path\(["'](.*)["']\)$/s.exec(style.own.get("d") ?? "")?.[1];
  if (path) attributes.d = path;
  const transform = transformOf(name, attributes, style, element.viewport);
  if (transform !== undefined) attributes.transform = transform;
  return { ...attributes, style: css + scaledDashes(element, attributes) };
}
