// Text is laid out in stages. content.ts resolves the styles. shaped-text.ts finds graphemes, breaks and bidi levels,
// and shapes the items. line-wrapper.ts breaks lines, block-layout.ts fits them into a box, and position.ts aligns
// them.
import {
  type MeasureTextRequest,
  type MeasureTextResponse,
  type TextBlock,
  TextLabel,
  type TextSpan,
} from "#gen/text_layout.js";
import { checkRange, invalidField, required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import type { LayoutTools, Typeset } from "../typeset.js";
import { BlockLayout, firstVisible } from "./block-layout.js";
import { MAX_COORDINATE, readBox } from "./box.js";
import { type Content, readContent } from "./content.js";
import { layOutLabel } from "./label.js";
import { placeInBox, toTypeset } from "./position.js";
import { ShapedText } from "./shaped-text.js";

/** Errors name the block by `field`. */
export async function typesetBlock(block: TextBlock, field: string, tools: LayoutTools): Promise<Typeset> {
  const content = readContent(block, `${field}.`, tools);
  const box = readBox(block, field, content.base.size);
  const shaped = new ShapedText(content, block.direction);
  const blockLayout = BlockLayout.shrinkToFit(shaped, box);
  const { lineBoxes, bounds } = placeInBox(blockLayout.fill(0), shaped, box);
  const next = lineBoxes.at(-1)?.line.next ?? 0;
  return toTypeset(lineBoxes, content, {
    bounds,
    size: blockLayout.size,
    consumed: countCodePoints(content.text.slice(0, next)),
    remainingText: content.text.slice(next),
    remainingSpans: spansFrom(next, block.spans, content),
    boxTooSmall: !lineBoxes.length && content.text !== "",
  });
}

function spansFrom(offset: number, spans: TextSpan[], { styles }: Content): TextSpan[] {
  return styles.flatMap(({ span: index = -1, end }) => {
    const span = spans[index];
    return span && end > offset ? { ...span, text: span.text.slice(offset - end) } : [];
  });
}

/** Lays out the whole text in the same box on page after page. The layouts have no remaining text. */
export async function typesetPages(block: TextBlock, field: string, tools: LayoutTools): Promise<Typeset[]> {
  const content = readContent(block, `${field}.`, tools);
  const box = readBox(block, field, content.base.size);
  required(block.height, `${field}.height`);
  if (block.ellipsis) throw invalidField(`${field}.ellipsis`, "cannot be used with pages, as no text is left over");
  if (block.minSize) throw invalidField(`${field}.min_size`, "cannot be used with pages, as no text is left over");
  if (block.maxLines === 0) throw invalidField(`${field}.max_lines`, "must be at least 1 for pages");
  const { text, base } = content;
  const shaped = new ShapedText(content, block.direction);
  const blockLayout = new BlockLayout(shaped, box, base.size);
  const pages: Typeset[] = [];
  let [start, visibleAt] = [0, 0];
  do {
    checkLimit(tools.limits, "frames", pages.length + 1, "the number of pages so far");
    const { lineBoxes, bounds } = placeInBox(blockLayout.fill(start), shaped, box);
    if (text && !lineBoxes.length)
      throw invalidField(
        `${field}.${box.isVertical ? "width" : "height"}`,
        `has no room for one line on page ${pages.length}`,
      );
    let next = lineBoxes.at(-1)?.line.next ?? 0;
    if (visibleAt <= next) visibleAt = firstVisible(shaped, next);
    // Blank lines at the end get no page of their own.
    if (visibleAt === text.length) next = text.length;
    pages.push(
      toTypeset(lineBoxes, content, { bounds, size: base.size, consumed: countCodePoints(text.slice(start, next)) }),
    );
    start = next;
  } while (start < text.length);
  return pages;
}

export async function typesetLabel(label: TextLabel, field: string, tools: LayoutTools): Promise<Typeset> {
  checkRange(label.at?.x ?? 0, `${field}.at.x`, -MAX_COORDINATE, MAX_COORDINATE);
  checkRange(label.at?.y ?? 0, `${field}.at.y`, -MAX_COORDINATE, MAX_COORDINATE);
  return layOutLabel(readContent(label, `${field}.`, tools), label);
}

export function measureLine(request: MeasureTextRequest, tools: LayoutTools): MeasureTextResponse {
  const content = readContent(request, "", tools);
  const { lines, ink, missingCharacters, size } = layOutLabel(content, TextLabel.create()).layout;
  const { ascent, descent } = content.base.stack.primary;
  return { advance: lines[0]?.width ?? 0, ink, ascent: ascent * size, descent: descent * size, missingCharacters };
}
