// One line, pinned to a point.
import type { Bounds } from "#gen/drawing.js";
import type { TextLabel } from "#gen/text_layout.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import type { Typeset } from "../typeset.js";
import { asOneLine, type Content } from "./content.js";
import { placeRow, toTypeset } from "./place.js";
import { rowOf } from "./rows.js";
import { ShapedText } from "./shaped-text.js";
import { Wrapper } from "./wrapper.js";

export function setLabel(content: Content, label: TextLabel): Typeset {
  const shaped = new ShapedText(asOneLine(content), label.direction);
  const row = rowOf(new Wrapper(shaped, (pen) => pen).whole(), shaped, 1, 0);
  const facts = { consumed: countCodePoints(content.text), size: content.base.size };
  /** With the left end of its baseline, or the middle of its top, at a point. */
  function setAt(x: number, y: number): Typeset {
    const [along, across] = shaped.isVertical ? [y, x + (row.above + row.below) / 2] : [x, y - row.above];
    const placed = placeRow(row, shaped, 1, along, across);
    return toTypeset([placed], content, { ...facts, bounds: placed.described.bounds });
  }

  const atOrigin = setAt(0, 0);
  const ink = atOrigin.layout.ink ?? (atOrigin.layout.bounds as Bounds);
  const x = (label.at?.x ?? 0) - anchorX(label, ink, shaped.isVertical ? 0 : row.line.width);
  const y = (label.at?.y ?? 0) - anchorY(label, ink);
  return x || y ? setAt(x, y) : atOrigin;
}

function anchorX({ horizontal, direction }: TextLabel, ink: Bounds, advance: number): number {
  if (horizontal === "HORIZONTAL_ANCHOR_LEFT") return ink.left;
  if (horizontal === "HORIZONTAL_ANCHOR_CENTER") return (ink.left + ink.right) / 2;
  if (horizontal === "HORIZONTAL_ANCHOR_RIGHT") return ink.right;
  // Only a stated direction turns the pen round, so that a label keeps its side of the point whatever its text.
  return (horizontal === "HORIZONTAL_ANCHOR_END") === (direction === "TEXT_DIRECTION_RIGHT_TO_LEFT") ? 0 : advance;
}

function anchorY({ vertical }: TextLabel, ink: Bounds): number {
  if (vertical === "VERTICAL_ANCHOR_TOP") return ink.top;
  if (vertical === "VERTICAL_ANCHOR_CENTER") return (ink.top + ink.bottom) / 2;
  return vertical === "VERTICAL_ANCHOR_BOTTOM" ? ink.bottom : 0;
}
