// Shapes the characters of a `text` element into clusters, which SVG positions one by one.
import { type TextDirection, type TextSpan, TextStyle } from "#gen/text_layout.js";
import type { Face } from "../../../../text/fonts/face.js";
import { reorder } from "../../../../text/layout/bidi.js";
import { readContent } from "../../../../text/layout/content.js";
import { ADVANCE, CLUSTER, DX, DY, ID, STRIDE } from "../../../../text/layout/shape.js";
import { ShapedText } from "../../../../text/layout/shaped-text.js";
import type { Character } from "./characters.js";
import { spansOf, type TextTools } from "./text-style.js";

/** A cluster is the glyphs of characters that cannot be moved apart. */
export interface Cluster {
  /** This is its first character. */
  character: Character;
  face: Face;
  /** This is the glyphs' font size, which is less than the element's for small capitals. */
  size: number;
  /** The baselines and the decorations are those of the style's first font. */
  primary: Face;
  /** The positions are relative to the cluster's start on the baseline, or in the middle of a column. */
  glyphs: { id: number; x: number; y: number }[];
  advance: number;
  /** `textLength` adds a gap after the cluster, or stretches it. */
  gap: number;
  stretch: number;
  /** If set, the cluster stands upright in a column, where others lie on their side. */
  isUpright: boolean;
}

/** The largest text of a chunk is shaped at this size. */
const SHAPED_SIZE = 100;
const UPRIGHT = /[\u1100-\u11FF\u2E80-\uA4CF\uAC00-\uD7FF\uF900-\uFAFF\uFE10-\uFE4F\uFF01-\uFF60\u{1F000}-\u{3FFFF}]/u;

/** Splits a list before each item for which `startsGroup` holds. */
export function splitBefore<Item>(items: Item[], startsGroup: (item: Item, previous: Item) => boolean): Item[][] {
  const groups: Item[][] = [];
  for (const [index, item] of items.entries()) {
    if (!index || startsGroup(item, items[index - 1] as Item)) groups.push([item]);
    else groups.at(-1)?.push(item);
  }
  return groups;
}

/** Returns a chunk's clusters in visual order. */
export function clustersOf(
  chunk: Character[],
  isRightToLeft: boolean,
  isVertical: boolean,
  tools: TextTools,
): Cluster[] {
  const across = isRightToLeft ? "TEXT_DIRECTION_RIGHT_TO_LEFT" : "TEXT_DIRECTION_LEFT_TO_RIGHT";
  const isUpright = (character?: Character) => isVertical && UPRIGHT.test(character?.text ?? "");
  return splitBefore(chunk, (one, previous) => isUpright(one) !== isUpright(previous)).flatMap((characters) =>
    shapeClusters(characters, isUpright(characters[0]) ? "TEXT_DIRECTION_TOP_TO_BOTTOM" : across, tools),
  );
}

function shapeClusters(characters: Character[], direction: TextDirection, tools: TextTools): Cluster[] {
  const largest = characters.reduce((max, { piece }) => Math.max(max, piece.element.style.fontSize), 0);
  if (!largest) return [];
  const zoom = SHAPED_SIZE / largest;
  // A ligature is not formed across spans, and so not with a character that has a position of its own.
  const groups = splitBefore(
    characters,
    (one, previous) => one.piece !== previous.piece || Boolean(one.dx || one.dy || one.rotate),
  );
  const spans = groups.flatMap((group): TextSpan[] => {
    const { style } = (group[0] as Character).piece.element;
    return spansOf(group.map(({ text }) => text).join(""), style, zoom);
  });
  const style = TextStyle.create({ font: spans[0]?.font });
  const shaped = new ShapedText(readContent({ text: "", style, spans }, "", tools), direction);
  shaped.analyzeTo(shaped.content.text.length);
  const characterAt = characters.flatMap((character) =>
    character.text.length > 1 ? [character, character] : character,
  );
  const runs = [...shaped.runs];
  reorder(runs);

  const isUpright = shaped.isVertical;
  const clusters: Cluster[] = [];
  for (const { glyphs, face, style } of runs) {
    for (let glyph = 0; glyph < glyphs.length; glyph += STRIDE) {
      const field = (offset: number) => glyphs[glyph + offset] as number;
      const character = characterAt[field(CLUSTER)] as Character;
      if (clusters.at(-1)?.character !== character) {
        const own = character.piece.element.style;
        const gap = /^[ \u00A0]$/.test(character.text) ? (own.length(own.get("word-spacing")) ?? 0) : 0;
        clusters.push({
          character,
          face,
          size: style.size / zoom,
          primary: style.stack.primary,
          glyphs: [],
          advance: 0,
          gap,
          stretch: 1,
          isUpright,
        });
      }
      const cluster = clusters.at(-1) as Cluster;
      const [x, y] = isUpright ? [0, cluster.advance] : [cluster.advance, 0];
      cluster.glyphs.push({ id: field(ID), x: x + field(DX) / zoom, y: y + field(DY) / zoom });
      cluster.advance += field(ADVANCE) / zoom;
    }
  }
  return clusters;
}
