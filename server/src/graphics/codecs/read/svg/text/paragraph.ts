// Wraps and draws the inline content of an HTML block.
import { type Justify, TextBlock, type TextSpan } from "#gen/text_layout.js";
import { getOrInsert } from "../../../../../lib/get-or-insert.js";
import { scaling } from "../../../../raster/matrix.js";
import { typesetBlock } from "../../../../text/layout/index.js";
import type { Typeset } from "../../../../text/typeset.js";
import type { Style } from "../cascade.js";
import type { Styled } from "../resolve.js";
import { type Drawn, drawn } from "../xml.js";
import { type Ink, newInk } from "./outlines.js";
import {
  hasDecoration,
  keepsSpaces,
  shadowFilter,
  spanOf,
  spansOf,
  type TextTools,
  transformCase,
} from "./text-style.js";

export type Inline = Styled | string;

/** This is something that has been laid out. Only the layout that is finally chosen is drawn. */
export interface Laid {
  width: number;
  height: number;
  /** The text's ink ends here, on the right and at the bottom. */
  reach: { x: number; y: number };
  draw(): Drawn[];
}

const UNBOUNDED = 1e8;
const JUSTIFY: Justify[] = ["JUSTIFY_LEFT", "JUSTIFY_CENTER", "JUSTIFY_RIGHT"];

export const shifted = (laid: Laid, x: number, y: number): Laid => ({
  ...laid,
  reach: { x: laid.reach.x + x, y: laid.reach.y + y },
  draw: x || y ? () => [drawn("g", { transform: `translate(${x} ${y})` }, laid.draw())] : laid.draw,
});

/** Returns how much of a line's free space goes to its left. */
export function alignmentOf(style: Style): number {
  const align = style.get("text-align") ?? "start";
  if (align === "center" || align === "right" || align === "left")
    return align === "center" ? 0.5 : Number(align === "right");
  return Number((align === "end") !== (style.get("direction") === "rtl"));
}

export const backgroundOf = (style: Style): string | undefined =>
  style.own.get("background-color")?.replace(/^(transparent|inherit|none)$/, "") || undefined;

export class Paragraph {
  private readonly spans: TextSpan[] = [];
  /** These are the spans' styles. */
  private readonly styles: Style[] = [];
  private readonly style: Style;
  private measured: Promise<[number, number]> | undefined;

  constructor(
    content: Inline[],
    private readonly block: Styled,
    private readonly zoom: number,
    private readonly tools: TextTools,
  ) {
    this.style = block.style;
    for (const node of content) this.collect(node, block.style);
    // A break at the end starts no further line.
    const last = this.spans.at(-1);
    if (last && this.spans.length > 1) last.text = last.text.replace(/\n$/, "");
  }

  /** Returns the widths of the longest word and of the longest line. */
  widths(): Promise<[least: number, most: number]> {
    const widthOf = async (spans: TextSpan[]) =>
      (await this.typeset(spans, UNBOUNDED, 0)).layout.lines.reduce((max, line) => Math.max(max, line.width + 0.01), 0);
    const measure = async (): Promise<[number, number]> => {
      const most = await widthOf(this.spans);
      if (/^(nowrap|pre)$/.test(this.style.get("white-space") ?? "")) return [most, most];
      // These scripts may break between any two words without a space.
      const breaks = /[ -]|[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}]/gu;
      return [await widthOf(this.spans.map((span) => ({ ...span, text: span.text.replace(breaks, "$&\n") }))), most];
    };
    this.measured ??= measure();
    return this.measured;
  }

  async layOut(room: number): Promise<Laid> {
    const [least] = await this.widths();
    const breaksWords = ["overflow-wrap", "word-wrap", "word-break"].some((property) =>
      /break-|anywhere/.test(this.style.get(property) ?? ""),
    );
    const width = Math.max(room, breaksWords && this.style.get("white-space") !== "nowrap" ? 0 : least, 0.01);
    const typeset = await this.typeset(this.spans, width, alignmentOf(this.style));
    const { bounds, ink } = typeset.layout;
    const reach = { x: ink?.right ?? 0, y: ink?.bottom ?? 0 };
    return { width, height: bounds?.bottom ?? 0, reach, draw: () => this.draw(typeset) };
  }

  private collect(node: Inline, style: Style): void {
    if (typeof node !== "string") {
      if (node.name === "br") this.add("\n", style);
      for (const child of node.children) this.collect(child, node.style);
      return;
    }
    if (!this.spans.length && this.block.name === "li") this.add(markerOf(this.block), this.style);
    const before = this.spans.at(-1)?.text.at(-1) ?? " ";
    const spaces = style.get("white-space") === "pre-line" ? /[ \t]+/g : /[ \t\r\n]+/g;
    const text = keepsSpaces(style)
      ? node
      : node.replace(spaces, (_, at) => (at === 0 && /[ \n]/.test(before) ? "" : " "));
    this.add(transformCase(text, style, before), style);
  }

  private add(text: string, style: Style): void {
    if (!text || !style.fontSize) return;
    const lines = { underline: hasDecoration(style, "underline"), strikeThrough: hasDecoration(style, "line-through") };
    for (const span of spansOf(text, style, this.zoom)) {
      this.spans.push({ ...span, ...lines });
      this.styles.push(style);
    }
  }

  private typeset(spans: TextSpan[], width: number, alignment: number): Promise<Typeset> {
    const { font, size } = spanOf("", this.style, this.zoom);
    const style = this.styles[0] ?? this.style;
    const stated = style.get("line-height");
    const multiple = Number(stated) || (style.length(stated) ?? 0) / Math.max(style.fontSize, this.style.fontSize) || 0;
    const block = TextBlock.create({
      style: { font, size },
      spans,
      width,
      justify: JUSTIFY[2 * alignment],
      lineHeight: multiple && Math.min(Math.max(multiple / this.zoom, 0.1), 100),
      direction:
        this.style.get("direction") === "rtl" ? "TEXT_DIRECTION_RIGHT_TO_LEFT" : "TEXT_DIRECTION_LEFT_TO_RIGHT",
    });
    return typesetBlock(block, "a <foreignObject>'s text", this.tools);
  }

  private draw(typeset: Typeset): Drawn[] {
    const { outlines } = this.tools;
    const { runs, decorations } = typeset.positionedRuns();
    const inks = new Map<Style, Ink>();
    const backgrounds: Drawn[] = [];
    for (const { face, size, span = 0, glyphs } of runs) {
      const style = this.styles[span] as Style;
      const inlines = this.inlinesAround(style);
      const raises = inlines.map((one) => ({ super: 0.4, sub: -0.24 })[one.own.get("vertical-align") ?? ""] ?? 0);
      const raise = raises.reduce((sum, one) => sum + one * size, 0);
      const ink = getOrInsert(inks, style, newInk);
      for (const { id, x, y } of glyphs) outlines.addGlyph(ink, face, id, size, scaling(1, 1, x, y - raise));
      const [fill, first, last] = [inlines.map(backgroundOf).find(Boolean), glyphs[0], glyphs.at(-1)];
      if (!fill || !first || !last) continue;
      const width = last.x - first.x + (face.font.glyphHAdvance(last.id) * size) / face.unitsPerEm;
      const box = { x: first.x, y: first.y - face.ascent * size, width, height: (face.ascent + face.descent) * size };
      backgrounds.push(drawn("rect", { ...box, style: `fill:${fill}` }));
    }
    for (const bar of decorations) {
      const style = this.styles[bar.span ?? 0] as Style;
      outlines.addBar(getOrInsert(inks, style, newInk), bar, style.fontSize, scaling(1, 1));
    }
    const texts = [...inks].map(([style, { path, bars, images }]) => {
      const opacity = this.inlinesAround(style).reduce((all, one) => all * Number(one.own.get("opacity") ?? 1), 1);
      const css = `fill:${style.get("color") ?? "black"};opacity:${opacity};visibility:${style.get("visibility") ?? "visible"};`;
      const paths = [bars, path].filter(Boolean).map((d) => drawn("path", { d }));
      return drawn("g", { style: css + shadowFilter(style) }, [...paths, ...images]);
    });
    return [...backgrounds, ...texts];
  }

  /** Returns the styles of the inline elements from a span's own outwards. */
  private inlinesAround(style: Style | undefined): Style[] {
    return style && style !== this.style ? [style, ...this.inlinesAround(style.parent)] : [];
  }
}

/** A list item's marker is set as the start of its text. */
const markerOf = ({ style, attributes }: Styled): string =>
  /none/.test(style.get("list-style-type") ?? style.get("list-style") ?? "")
    ? ""
    : attributes.value
      ? `${attributes.value}. `
      : "• ";
