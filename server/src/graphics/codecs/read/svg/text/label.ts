// Draws the HTML in a `foreignObject`, as far as diagram tools use it for labels: nested blocks of styled text, with
// margins, padding, borders and backgrounds, and a flex box that aligns its content. Anything else is refused by name.
import { quote } from "../../../../../api/errors.js";
import { getOrInsert } from "../../../../../lib/get-or-insert.js";
import { unsupported } from "../budget.js";
import type { Style } from "../cascade.js";
import { isColor, wordsOf } from "../css-values.js";
import { HTML_STYLES } from "../html-defaults.js";
import type { Styled } from "../resolve.js";
import { SIDES } from "../shorthands.js";
import { type Drawn, drawn, isElement } from "../xml.js";
import { alignmentOf, backgroundOf, type Inline, type Laid, Paragraph, shifted } from "./paragraph.js";
import type { TextTools } from "./text-style.js";

/** A label's box was measured with its author's fonts. Text that would be cut off is made smaller by these factors. */
const ZOOMS = [1, 0.95, 0.9, 0.85, 0.8, 0.75];
/** `backdrop-filter` is not among these, as it has no effect in an `<img>`. */
const UNSUPPORTED = Object.entries({
  "background-image": /\(/,
  filter: /\(/,
  "clip-path": /\(/,
  transform: /\(/,
  position: /absolute|fixed/,
  float: /left|right/,
  display: /grid|table-row/,
  "writing-mode": /vertical|tb/,
});

export async function drawLabel(label: Styled, tools: TextTools): Promise<void> {
  const { attributes, style, viewport } = label;
  const [x, width] = [attributes.x, attributes.width].map((length) => style.length(length, viewport.width) ?? 0);
  const [y, height] = [attributes.y, attributes.height].map((length) => style.length(length, viewport.height) ?? 0);
  const box = { width: width as number, height: height as number };
  const clips = !/visible|auto/.test(style.own.get("overflow") ?? "");
  let content: Drawn[] = [];
  if (!clips || (box.width > 0 && box.height > 0)) {
    for (const child of label.children.filter(isElement)) checkIsText(child);
    numberItems(label);
    const layOut = (zoom: number) => new Layout(tools, zoom).content(label, box.width, box.height);
    const fits = ({ reach }: Laid) => !clips || (reach.x <= box.width + 1 && reach.y <= box.height + 1);
    const attempts: Laid[] = [];
    for (const zoom of ZOOMS) if (!attempts.some(fits)) attempts.push(await layOut(zoom));
    content = (attempts.find(fits) ?? (attempts[0] as Laid)).draw();
  }
  // HTML inherits none of SVG's paint.
  const css = `fill-opacity:1;fill-rule:nonzero;stroke:none;marker:none;shape-rendering:auto;`;
  const clip = clips && content.length ? `clip-path:${tools.outlines.clipTo(box.width, box.height)}` : "";
  Object.assign(label, {
    name: "g",
    children: [drawn("g", { transform: `translate(${x} ${y})`, style: css + clip }, content)],
  });
}

function checkIsText(element: Styled): void {
  const { name, style } = element;
  if (!HTML_STYLES.has(name))
    throw new Error(`its <foreignObject> holds the element ${quote(name)}, and only text is drawn there`);
  // Figma writes a background blur as an empty, clipped block.
  const isEmpty = element.children.every(isBlank) && !backgroundOf(style) && !borderOf(style).width;
  for (const [property, values] of UNSUPPORTED) {
    if (isEmpty && property === "clip-path") continue;
    const value = style.own.get(property) ?? "";
    if (values.test(value)) throw unsupported(`${property}: ${value.slice(0, 40)} within <foreignObject>`);
  }
  for (const child of element.children.filter(isElement)) checkIsText(child);
}

/** Gives each item of an ordered list its number, as `value`. */
function numberItems(element: Styled): void {
  let number = Number(element.attributes.start ?? 1);
  for (const child of element.children.filter(isElement)) {
    if (element.name === "ol") child.attributes = { value: String(number++), ...child.attributes };
    numberItems(child);
  }
}

const displayOf = ({ style }: Styled) => style.own.get("display") ?? "inline";
const isBlank = (node: Inline) => typeof node === "string" && !/[^ \t\r\n]/.test(node);

/** Returns the widths of the top, right, bottom and left margins or padding. */
const edgesOf = (style: Style, kind: "margin" | "padding", whole: number) =>
  SIDES.map((side) => style.length(style.own.get(`${kind}-${side}`), whole) ?? 0) as [number, number, number, number];

function borderOf(style: Style): { width: number; color: string } {
  const words = ["", "-width", "-style", "-color"].flatMap((part) => wordsOf(style.own.get(`border${part}`) ?? ""));
  const isDrawn = words.some((word) => /^(solid|dashed|dotted|double)$/.test(word));
  const width = words.flatMap((word) => style.length(word) ?? []).at(-1) ?? 3;
  return { width: isDrawn ? width : 0, color: words.findLast(isColor) ?? style.get("color") ?? "black" };
}

/** Returns how much of the free space goes before the content, for a value of `align-items` or `justify-content`. */
const shareOf = (value = "") =>
  /center|middle|space-(around|evenly)/.test(value) ? 0.5 : /end|bottom/.test(value) ? 1 : 0;

/** Lays out boxes from the outside in. Each result is drawn from its own top left corner. */
class Layout {
  private readonly parts = new Map<Styled, (Styled | Paragraph)[]>();
  private readonly widths = new Map<Styled, Promise<[least: number, most: number]>>();

  constructor(
    private readonly tools: TextTools,
    private readonly zoom: number,
  ) {}

  /** Stacks an element's blocks and paragraphs. The margins between two blocks collapse. */
  async content(element: Styled, width: number, height: number | undefined): Promise<Laid> {
    const { style } = element;
    const isFlex = /flex/.test(displayOf(element));
    const isColumn = /column/.test(style.own.get("flex-direction") ?? "");
    const parts = this.partsOf(element);
    if (isFlex && !isColumn && parts.length > 1)
      throw unsupported("a flex row of several items within <foreignObject>");
    const [main, cross] = [style.own.get("justify-content"), style.own.get("align-items")];
    const placed: Laid[] = [];
    let [y, margin] = [0, 0];
    for (const part of parts) {
      if (part instanceof Paragraph) {
        const own = isFlex ? Math.min((await part.widths())[1], width) : width;
        const laid = await part.layOut(own);
        placed.push(shifted(laid, isFlex ? shareOf(isColumn ? cross : main) * (width - laid.width) : 0, y));
        [y, margin] = [y + laid.height, 0];
        continue;
      }
      const isInline = /^inline-/.test(displayOf(part));
      const laid = await this.block(part, width, height, isFlex || isInline || /table/.test(displayOf(part)));
      const [top, , bottom] = edgesOf(part.style, "margin", width);
      const isCentered = part.style.own.get("margin-left") === "auto";
      const free = width - laid.width;
      const share = isInline ? alignmentOf(style) : isCentered ? 0.5 : 0;
      y -= Math.min(margin, top);
      placed.push(shifted(laid, isFlex ? shareOf(isColumn ? cross : main) * free : share * Math.max(free, 0), y));
      [y, margin] = [y + laid.height, bottom];
    }
    const isCell = displayOf(element) === "table-cell";
    const down = shareOf(isFlex ? (isColumn ? main : cross) : isCell ? style.own.get("vertical-align") : "");
    const farthest = (axis: "x" | "y") => placed.reduce((max, { reach }) => Math.max(max, reach[axis]), 0);
    const draw = () => placed.flatMap((laid) => laid.draw());
    const all = { width, height: y, reach: { x: farthest("x"), y: farthest("y") }, draw };
    return shifted(all, 0, down * ((height ?? y) - y));
  }

  /** The result's size includes the margins. With `shrinks`, the block is only as wide as its content needs. */
  private async block(element: Styled, room: number, roomHeight: number | undefined, shrinks: boolean): Promise<Laid> {
    const { style } = element;
    const border = borderOf(style);
    const [marginTop, marginRight, marginBottom, marginLeft] = edgesOf(style, "margin", room);
    const [top, right, bottom, left] = edgesOf(style, "padding", room).map((one) => one + border.width) as [
      number,
      number,
      number,
      number,
    ];
    const stated = (property: string, whole: number, edges: number) => {
      const length = style.length(style.own.get(property), whole);
      return length !== undefined && style.own.get("box-sizing") === "border-box"
        ? Math.max(length - edges, 0)
        : length;
    };
    let width = Math.max(room - marginLeft - marginRight - left - right, 0);
    if (shrinks) {
      const [least, most] = await this.widthsOf(element);
      width = Math.max(Math.min(width, most), least);
    }
    width = Math.min(stated("width", room, left + right) ?? width, stated("max-width", room, left + right) ?? Infinity);
    const statedHeight = stated("height", roomHeight ?? NaN, top + bottom);
    const content = await this.content(element, width, statedHeight);
    const height = Math.min(statedHeight ?? content.height, stated("max-height", NaN, top + bottom) ?? Infinity);

    const outer = { width: left + width + right, height: top + height + bottom };
    const inner = shifted(content, left, top);
    const draw = () => {
      const rx = style.length(wordsOf(style.own.get("border-radius") ?? "")[0], outer.width) ?? 0;
      const [fill, inset] = [backgroundOf(style), border.width / 2];
      const paint = `fill:${fill ?? "none"};stroke:${border.color};stroke-width:${border.width}`;
      const frame = { x: inset, y: inset, width: outer.width - 2 * inset, height: outer.height - 2 * inset, rx };
      const clips = /hidden|clip/.test(style.own.get("overflow") ?? "");
      const clip = clips ? `clip-path:${this.tools.outlines.clipTo(outer.width, outer.height)};` : "";
      const behind = fill || border.width ? [drawn("rect", { ...frame, style: paint })] : [];
      return [drawn("g", { style: `${clip}opacity:${style.own.get("opacity") ?? 1}` }, [...behind, ...inner.draw()])];
    };
    const size = { width: marginLeft + outer.width + marginRight, height: marginTop + outer.height + marginBottom };
    return shifted({ ...size, reach: inner.reach, draw }, marginLeft, marginTop);
  }

  /** Returns the widths of an element's content when it wraps wherever it can, and when it does not wrap. */
  private widthsOf(element: Styled): Promise<[number, number]> {
    return getOrInsert(this.widths, element, async (): Promise<[number, number]> => {
      let [least, most] = [0, 0];
      for (const part of this.partsOf(element)) {
        let widths = await (part instanceof Paragraph ? part.widths() : this.widthsOf(part));
        if (!(part instanceof Paragraph)) {
          const { style } = part;
          const [margin, padding] = [edgesOf(style, "margin", 0), edgesOf(style, "padding", 0)];
          const edges = margin[1] + margin[3] + padding[1] + padding[3] + 2 * borderOf(style).width;
          const stated = style.length(style.own.get("width"), NaN);
          widths = [(stated ?? widths[0]) + edges, (stated ?? widths[1]) + edges];
        }
        [least, most] = [Math.max(least, widths[0]), Math.max(most, widths[1])];
      }
      return [least, most];
    });
  }

  /** Splits an element's children into blocks, and paragraphs of the inline content between them. */
  private partsOf(element: Styled): (Styled | Paragraph)[] {
    return getOrInsert(this.parts, element, () => {
      const isAlone = element.children.filter((child) => !isBlank(child)).length === 1;
      const groups: (Styled | Inline[])[] = [];
      for (const child of element.children) {
        const last = groups.at(-1);
        if (isElement(child) && (holdsBlocks(child) || (isAlone && displayOf(child) !== "inline"))) groups.push(child);
        else if (Array.isArray(last)) last.push(child);
        else groups.push([child]);
      }
      return groups.flatMap((group): (Styled | Paragraph)[] => {
        if (!Array.isArray(group)) return [group];
        return group.every(isBlank) ? [] : [new Paragraph(group, element, this.zoom, this.tools)];
      });
    });
  }
}

const holdsBlocks = (element: Styled): boolean =>
  !/^inline/.test(displayOf(element)) || element.children.filter(isElement).some(holdsBlocks);
