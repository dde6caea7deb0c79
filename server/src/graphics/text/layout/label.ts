// A label is one line of text that is anchored to a point.
import type { Bounds } from "#gen/drawing.js";
import type { TextLabel } from "#gen/text_layout.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import type { Typeset } from "../typeset.js";
import { asOneLine, type Content } from "./content.js";
import { lineBoxOf } from "./line-boxes.js";
import { LineWrapper } from "./line-wrapper.js";
import { placeLineBox, toTypeset } from "./position.js";
import { ShapedText } from "./shaped-text.js";

export function layOutLabel(content: Content, label: TextLabel): Typeset {
  const shaped = new ShapedText(asOneLine(content), label.direction);
  const lineBox = lineBoxOf(new LineWrapper(shaped, (pen) => pen).whole(), shaped, 1, 0);
  const fields = { consumed: countCodePoints(content.text), size: content.base.size };
  /** Puts the left end of the baseline, or the middle of a column's top, at a point. */
  function placeAt(x: number, y: number): Typeset {
    const [along, across] = shaped.isVertical ? [y, x + (lineBox.above + lineBox.below) / 2] : [x, y - lineBox.above];
    const placed = placeLineBox(lineBox, shaped, along, across);
    return toTypeset([placed], content, { ...fields, bounds: placed.textLine.bounds });
  }

  const atOrigin = placeAt(0, 0);
  const ink = atOrigin.layout.ink ?? atOrigin.layout.bounds;
  const x = (label.at?.x ?? 0) - anchorX(label, ink, shaped.isVertical ? 0 : lineBox.line.width);
  const y = (label.at?.y ?? 0) - anchorY(label, ink);
  return x || y ? placeAt(x, y) : atOrigin;
}

function anchorX({ horizontal, direction }: TextLabel, ink: Bounds, advance: number): number {
  if (horizontal === "HORIZONTAL_ANCHOR_LEFT") return ink.left;
  if (horizontal === "HORIZONTAL_ANCHOR_CENTER") return (ink.left + ink.right) / 2;
  if (horizontal === "HORIZONTAL_ANCHOR_RIGHT") return ink.right;
  // Only an explicit direction swaps start and end, so that a label keeps its side of the point whatever its text.
  return (horizontal === "HORIZONTAL_ANCHOR_END") === (direction === "TEXT_DIRECTION_RIGHT_TO_LEFT") ? 0 : advance;
}

function anchorY({ vertical }: TextLabel, ink: Bounds): number {
  if (vertical === "VERTICAL_ANCHOR_TOP") return ink.top;
  if (vertical === "VERTICAL_ANCHOR_CENTER") return (ink.top + ink.bottom) / 2;
  return vertical === "VERTICAL_ANCHOR_BOTTOM" ? ink.bottom : 0;
}
