// Lays out a `text` element by SVG's rules. A chunk is the text from one absolute position to the next; it is shaped
// and anchored as one. Each text node then becomes a path within groups that stand for its elements, so that librsvg
// applies paint, opacity and filters as it does to any shape.
import { getOrInsert } from "../../../../../lib/get-or-insert.js";
import { type Matrix, product, radians, scaling } from "../../../../raster/matrix.js";
import type { Face } from "../../../../text/fonts/face.js";
import type { Style } from "../cascade.js";
import type { Styled } from "../resolve.js";
import { type Drawn, drawn, isElement } from "../xml.js";
import { type Character, charactersOf, type Extent, type Piece } from "./characters.js";
import { type Cluster, clustersOf, splitBefore } from "./clusters.js";
import { type Ink, newInk } from "./outlines.js";
import { trackOf } from "./text-path.js";
import { hasDecoration, shadowFilter, type TextTools } from "./text-style.js";

const moving = (x: number, y: number) => scaling(1, 1, x, y);
function turning(degrees: number): Matrix {
  const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
  return { a: cos, b: sin, c: -sin, d: cos, e: 0, f: 0 };
}
const widthOf = ({ advance, stretch }: Cluster) => advance * stretch;

export function drawText(text: Styled, tools: TextTools): void {
  const { characters, extents } = charactersOf(text);
  const isVertical = /^(tb|vertical)/.test(text.style.get("writing-mode") ?? "");
  const isRightToLeft = text.style.get("direction") === "rtl";
  const startsChunk = ({ x, y, piece }: Character, previous: Character) =>
    x !== undefined || y !== undefined || piece.path !== previous.piece.path;
  const chunks = splitBefore(characters, startsChunk).map((chunk) => ({
    first: chunk[0] as Character,
    clusters: clustersOf(chunk, isRightToLeft, isVertical, tools),
  }));
  // The inline axis is that of the writing direction, and the cross axis is the other one.
  const [inline, cross] = isVertical ? (["y", "x"] as const) : (["x", "y"] as const);
  const shiftOf = (cluster: Cluster) => cluster.character[`d${inline}`] ?? 0;
  fitLengths(
    extents,
    characters,
    chunks.flatMap(({ clusters }) => clusters),
    shiftOf,
  );

  const inks = new Inks(text, tools);
  const tracks = new Map<Styled, ReturnType<typeof trackOf>>();
  const pen = { x: 0, y: 0 };
  for (const { first, clusters } of chunks) {
    const { path, element } = first.piece;
    const track = path && getOrInsert(tracks, path, () => trackOf(path, tools));
    const from = track ? track.start + (first[inline] ?? 0) : (first[inline] ?? pen[inline]);
    let across = track ? 0 : (first[cross] ?? pen[cross]);
    const lead = first[`d${inline}`] ?? 0;
    const length = clusters.reduce((sum, one) => sum + shiftOf(one) + widthOf(one) + one.gap, -lead);
    const anchor = element.style.get("text-anchor");
    const share = anchor === "middle" ? 0.5 : Number((anchor === "end") !== isRightToLeft);
    let along = from + lead - share * length;
    across += first[`d${cross}`] ?? 0;
    for (const cluster of clusters) {
      const { character } = cluster;
      if (character !== first) {
        along += shiftOf(cluster);
        across += character[`d${cross}`] ?? 0;
      }
      const half = widthOf(cluster) / 2;
      const onTrack = track?.at(along + half);
      if (onTrack) inks.add(cluster, product(onTrack, moving(-half, across)), isVertical);
      else if (!track)
        inks.add(cluster, isVertical ? product(moving(across, along), turning(90)) : moving(along, across), isVertical);
      along += widthOf(cluster) + cluster.gap;
    }
    // Without an anchor, the next chunk would start here.
    const end = track?.at(along);
    if (!track) [pen[inline], pen[cross]] = [from + lead + (isRightToLeft ? -length : length), across];
    else if (end) [pen.x, pen.y] = [end.e, end.f];
  }
  inks.replace(extents);
}

/** Applies `textLength`, to the gaps between the clusters or to the glyphs as well. */
function fitLengths(
  extents: Extent[],
  characters: Character[],
  all: Cluster[],
  shiftOf: (one: Cluster) => number,
): void {
  const clusterOf = new Map(all.map((cluster) => [cluster.character, cluster]));
  for (const { element, start, end } of extents) {
    const wanted = element.style.length(element.attributes.textLength, element.viewport.width);
    if (!wanted || wanted < 0) continue;
    const clusters = characters.slice(start, end).flatMap((character) => clusterOf.get(character) ?? []);
    const length = clusters.reduce((sum, one, at) => sum + (at && shiftOf(one)) + widthOf(one) + one.gap, 0);
    for (const cluster of length ? clusters : []) {
      if (element.attributes.lengthAdjust === "spacingAndGlyphs") {
        cluster.stretch *= wanted / length;
        cluster.gap *= wanted / length;
      } else if (cluster !== clusters.at(-1)) cluster.gap += (wanted - length) / (clusters.length - 1);
    }
  }
}

/** Returns how far the alphabetic baseline lies below the line that the text is positioned by. */
function baselineOffset(style: Style, text: Style, face: Face, isVertical: boolean): number {
  const { ascent, descent } = face;
  const stated = [style.own.get("alignment-baseline"), style.get("dominant-baseline")];
  const baseline =
    stated.find((name) => name && name !== "auto" && name !== "baseline") ?? (isVertical ? "central" : "");
  const xHeight = () => -(face.ink(face.font.nominalGlyph(0x78) ?? 0)?.top ?? -0.5);
  let ems = 0;
  if (baseline === "middle") ems = xHeight() / 2;
  else if (baseline === "central") ems = (ascent - descent) / 2;
  else if (baseline === "hanging") ems = 0.8 * ascent;
  else if (baseline === "mathematical") ems = ascent / 2;
  else if (baseline.endsWith("before-edge")) ems = ascent;
  else if (/after-edge|ideographic/.test(baseline)) ems = -descent;
  let offset = ems * style.fontSize;
  for (let one: Style | undefined = style; one && one !== text; one = one.parent) {
    const shift = one.own.get("baseline-shift");
    const half = ((ascent + descent) * one.fontSize) / 2;
    offset -= shift === "super" ? half : shift === "sub" ? -half : (one.length(shift) ?? 0);
  }
  return offset;
}

/** Collects what each piece of a `text` element draws. */
class Inks {
  private readonly inks = new Map<Piece, Ink>();
  /** These are the bounds of the characters' cells, to which gradients, masks and filters are fitted. */
  private readonly box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };

  constructor(
    private readonly text: Styled,
    private readonly tools: TextTools,
  ) {}

  /** `position` moves the origin to the cluster's start, and turns the x axis into the writing direction. */
  add(cluster: Cluster, position: Matrix, isVertical: boolean): void {
    const { character, face, primary, advance, gap, stretch } = cluster;
    const { style } = character.piece.element;
    const size = style.fontSize;
    if (!size) return;
    const { outlines } = this.tools;
    const ink = getOrInsert(this.inks, character.piece, newInk);
    const turned = product(position, product(turning(character.rotate ?? 0), scaling(stretch, 1)));
    const baseline = product(turned, moving(0, baselineOffset(style, this.text.style, primary, isVertical)));
    const origin = cluster.isUpright ? product(turned, turning(-90)) : baseline;
    for (const { id, x, y } of cluster.glyphs)
      outlines.addGlyph(ink, face, id, cluster.size, product(origin, moving(x, y)), this.text.isClip);

    const lines = {
      underline: primary.underline,
      "line-through": primary.strikeThrough,
      overline: { ...primary.underline, top: -primary.ascent },
    };
    for (const [name, { top, thickness }] of Object.entries(lines)) {
      if (!hasDecoration(style, name)) continue;
      const bar = { left: 0, right: advance + gap / stretch, top: top * size, bottom: (top + thickness) * size };
      outlines.addBar(ink, bar, size, baseline);
    }
    for (const x of [0, advance]) {
      for (const y of [-primary.ascent * size, primary.descent * size]) {
        const { e, f } = product(baseline, moving(x, y));
        const { box } = this;
        [box.left, box.right] = [Math.min(box.left, e), Math.max(box.right, e)];
        [box.top, box.bottom] = [Math.min(box.top, f), Math.max(box.bottom, f)];
      }
    }
  }

  /** Turns the elements into groups, and their text into paths. */
  replace(extents: Extent[]): void {
    const { text, box } = this;
    // Two empty segments give each path the bounds of the whole text.
    const corners = `M${box.left} ${box.top}h0M${box.right} ${box.bottom}h0`;
    const css = "fill-rule:nonzero;clip-rule:nonzero;marker:none;stroke-linecap:butt;shape-rendering:auto;";
    for (const [{ element, index }, { path, bars, images }] of this.inks) {
      const paths = [bars, path].filter(Boolean).map((d) => drawn("path", { d: d + corners, style: css }));
      (element as Drawn).children[index] = drawn("g", { style: shadowFilter(element.style) }, [...paths, ...images]);
    }
    for (const { element } of extents) {
      const { id, style = "", transform } = element.attributes;
      element.name = "g";
      element.attributes = { style, ...(id && { id }), ...(transform && element === text && { transform }) };
      element.children = element.children.filter(isElement);
    }
    if (!text.isClip) return;
    const d = [...this.inks.values()].map(({ path }) => path).join("");
    Object.assign(text, { name: "path", children: [] });
    Object.assign(text.attributes, { d, style: text.attributes.style + css });
  }
}
