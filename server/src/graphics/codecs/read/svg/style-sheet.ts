// Collects the rules of a document's style sheets, and finds those that match an element.
import { compile, type Options } from "css-select";
import { type Atrule, type CssNode, generate, parse, type Rule as RuleNode } from "css-tree";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { decodeText } from "../../../../lib/text/decode.js";
import type { Size } from "../../../raster/raster.js";
import { type Budget, unsupported } from "./budget.js";
import { lengthOf } from "./css-values.js";
import { dataOf } from "./data-url.js";
import { isElement, type XmlElement } from "./xml.js";

export interface Declaration {
  property: string;
  value: string;
  important: boolean;
}

interface Rule {
  matches(element: XmlElement): boolean;
  /** A rule of a higher rank wins. The rank combines the layer and the specificity. */
  rank: number;
  order: number;
  declarations: Declaration[];
}

type XmlNode = XmlElement | string;
const childrenOf = (node: XmlNode) => (isElement(node) ? node.children : []);
const ADAPTER: Options<XmlNode, XmlElement>["adapter"] = {
  isTag: isElement,
  getAttributeValue: ({ attributes }, name) => (Object.hasOwn(attributes, name) ? attributes[name] : undefined),
  hasAttrib: ({ attributes }, name) => Object.hasOwn(attributes, name),
  getChildren: childrenOf,
  getName: ({ name }) => name,
  getParent: ({ parent }) => parent ?? null,
  getSiblings: (node) => (isElement(node) && node.parent?.children) || [node],
  prevElementSibling: (node) => (isElement(node) && node.previous) || null,
  getText: (node) => (isElement(node) ? "" : node),
  removeSubsets: (nodes) => nodes,
};
const NEVER = () => false;
const PSEUDO_CLASSES = { focus: NEVER, "focus-visible": NEVER, "focus-within": NEVER, target: NEVER, host: NEVER };
/** A document is drawn as on a screen with default settings. */
const MEDIA_FEATURES = new Map([
  ["prefers-color-scheme", "light"],
  ["prefers-reduced-motion", "no-preference"],
  ["prefers-contrast", "no-preference"],
  ["forced-colors", "none"],
]);
const UNLAYERED = 1000;

const nodesOf = (node: CssNode | null | undefined): CssNode[] =>
  node && "children" in node && node.children ? node.children.toArray() : [];

function declarationsIn(block: CssNode | null): Declaration[] {
  return nodesOf(block).flatMap((node) => {
    if (node.type !== "Declaration") return [];
    const property = node.property.startsWith("--") ? node.property : node.property.toLowerCase();
    return { property, value: generate(node.value).trim(), important: Boolean(node.important) };
  });
}

export const parseDeclarations = (css: string): Declaration[] =>
  declarationsIn(parse(css, { context: "declarationList", parseValue: false }));

export class StyleSheet {
  /** Each `@font-face` rule is a record of its descriptors. */
  readonly fontFaces: Record<string, string>[] = [];
  /** These are the last keyframes, by the name of their animation. */
  readonly lastKeyframes = new Map<string, Declaration[]>();
  /** Rules are indexed by an id, a class or a name that their subject must have, or else by "*". */
  private readonly rules = new Map<string, Rule[]>();
  private readonly layers = new Map<string, number>();
  private count = 0;

  constructor(
    private readonly viewport: Size,
    private readonly budget: Budget,
  ) {}

  add(css: string, media = "", layer = UNLAYERED): void {
    this.budget.spend("sheetCharacters", css.length);
    const sheet = parse(media ? `@media ${media} {${css}}` : css, { parseValue: false });
    this.addBlock(sheet, layer, undefined);
  }

  /** Returns the declarations of the matching rules, with the winning ones last. */
  declarationsFor(element: XmlElement): Declaration[] {
    if (!this.rules.size) return [];
    const { id = "", class: classes = "" } = element.attributes;
    const keys = new Set(["*", element.name, `#${id}`, ...classes.split(/\s+/).map((name) => `.${name}`)]);
    const candidates = [...keys].flatMap((key) => this.rules.get(key) ?? []);
    this.budget.spend("styling", candidates.length);
    return candidates
      .filter((rule) => rule.matches(element))
      .sort((a, b) => a.rank - b.rank || a.order - b.order)
      .flatMap((rule) => rule.declarations);
  }

  /** `outer` is the selector of the rule in which the block is nested. */
  private addBlock(block: CssNode | null, layer: number, outer: string | undefined): void {
    if (outer) this.addSelectors(outer, declarationsIn(block), layer);
    for (const node of nodesOf(block)) {
      if (node.type === "Atrule") this.addAtRule(node, layer, outer);
      else if (node.type === "Rule") this.addBlock(node.block, layer, this.selectorOf(node, outer));
      else if (outer && node.type === "Raw" && node.value.includes("{"))
        throw unsupported("a nested CSS rule without &");
    }
  }

  private selectorOf({ prelude }: RuleNode, outer: string | undefined): string {
    const own = generate(prelude);
    if (!outer) return own;
    this.budget.spend("sheetCharacters", own.split("&").length * outer.length);
    return own.includes("&") ? own.replaceAll("&", () => `:is(${outer})`) : `:is(${outer}) :is(${own})`;
  }

  private addAtRule({ name, prelude, block }: Atrule, layer: number, outer: string | undefined): void {
    const [first, ...rest] = nodesOf(prelude);
    const text = prelude ? generate(prelude) : "";
    switch (name.toLowerCase()) {
      case "media":
        if (!first || this.holds(first)) this.addBlock(block, layer, outer);
        break;
      case "supports":
        if (!/^not\b/i.test(text)) this.addBlock(block, layer, outer);
        break;
      case "layer": {
        const ranks = text.split(",").map((one) => getOrInsert(this.layers, one.trim(), () => this.layers.size));
        this.addBlock(block, ranks[0] as number, outer);
        break;
      }
      case "import": {
        const data = first && "value" in first && dataOf(String(first.value));
        if (data && rest.every((node) => this.holds(node))) this.add(decodeText(data), "", layer);
        break;
      }
      case "font-face":
        this.fontFaces.push(Object.fromEntries(declarationsIn(block).map(({ property, value }) => [property, value])));
        break;
      case "keyframes": {
        const isLast = (node: CssNode): node is RuleNode =>
          node.type === "Rule" && /\b(to|100%)/.test(generate(node.prelude));
        this.lastKeyframes.set(text, declarationsIn(nodesOf(block).findLast(isLast)?.block ?? null));
      }
    }
  }

  private addSelectors(list: string, declarations: Declaration[], layer: number): void {
    if (!declarations.length) return;
    const order = this.count++;
    try {
      for (const selector of nodesOf(parse(list, { context: "selectorList" }))) {
        const parts = nodesOf(selector);
        if (parts.some(({ type }) => type === "PseudoElementSelector")) continue;
        const options = { adapter: ADAPTER, xmlMode: true, relativeSelector: false, pseudos: PSEUDO_CLASSES };
        const matches = compile<XmlNode, XmlElement>(generate(selector), options);
        const subject = parts.slice(parts.findLastIndex(({ type }) => type === "Combinator") + 1);
        const key = subject.findLast(({ type }) => /^(Id|Class|Type)Selector$/.test(type));
        const index = key && !generate(key).includes("\\") ? generate(key) : "*";
        const rank = layer * 2 ** 30 + specificityOf(selector);
        getOrInsert(this.rules, index, () => []).push({ matches, rank, order, declarations });
      }
    } catch {
      // A browser, too, ignores a rule whose selector it does not understand.
    }
  }

  /** Evaluates a media query, or a part of one. */
  private holds(node: CssNode): boolean {
    const parts = nodesOf(node);
    if (node.type === "MediaQueryList") return parts.some((part) => this.holds(part));
    if (node.type === "MediaQuery") {
      const holds = /^(all|screen)$/i.test(node.mediaType ?? "all") && (!node.condition || this.holds(node.condition));
      return holds !== (node.modifier === "not");
    }
    if (node.type === "Condition") {
      const has = (word: string) => parts.some((part) => part.type === "Identifier" && part.name === word);
      const results = parts.filter(({ type }) => type !== "Identifier").map((part) => this.holds(part));
      return has("not") !== (has("or") ? results.includes(true) : !results.includes(false));
    }
    if (node.type === "FeatureRange") throw unsupported(`the media query ${generate(node)}`);
    if (node.type !== "Feature") return false;
    const value = node.value ? generate(node.value) : "";
    const [, bound, side] = /^(min|max)-(width|height)$/.exec(node.name) ?? [];
    if (!side) return MEDIA_FEATURES.get(node.name) === value;
    const excess = this.viewport[side as keyof Size] - (lengthOf(value, 16, 0) ?? NaN);
    return bound === "min" ? excess >= 0 : excess <= 0;
  }
}

function specificityOf(node: CssNode): number {
  const inner = nodesOf(node).map(specificityOf);
  if (node.type === "Selector") return inner.reduce((sum, one) => sum + one, 0);
  if (node.type === "IdSelector") return 2 ** 20;
  if (node.type === "TypeSelector") return node.name === "*" ? 0 : 1;
  if (node.type === "PseudoClassSelector" && node.name === "where") return 0;
  if (node.type === "SelectorList" || (node.type === "PseudoClassSelector" && /^(is|not|has)$/.test(node.name)))
    return inner.reduce((max, one) => Math.max(max, one), 0);
  return node.type === "Combinator" ? 0 : 2 ** 10;
}
