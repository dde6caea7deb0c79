// A text's appearance is the part of its style that does not affect the layout: fills, outline and shadow.
import { Paint } from "#gen/drawing.js";
import { type TextBlock, type TextSpan, TextStyle } from "#gen/text_layout.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { type Color, parseColor } from "../../raster/color.js";

export interface Fill {
  paint: Paint;
  /** Errors name the paint by this field. */
  field: string;
  /** This is set if the paint is one colour. */
  color: Color | undefined;
  /** If set, the fill is known to hide what lies beneath it. */
  isOpaque: boolean;
}

export interface Appearance {
  /** Errors name the block or label by this field. */
  field: string;
  /** Each fill is listed once, including those of the outline and the shadow. */
  fills: Fill[];
  fillOf(span: number | undefined): Fill;
  outline: { width: number; fill: Fill } | undefined;
  shadow: { x: number; y: number; blur: number; fill: Fill } | undefined;
  antialias: boolean;
}

export type Styled = Pick<TextBlock, "style" | "spans">;

const MAX_SHADOW_OFFSET = 10_000;

/** `field` is empty if the style and the spans are the request's own fields. */
export function checkAppearance({ style = TextStyle.create(), spans }: Styled, field: string): Appearance {
  const fills = new Map<unknown, Fill>();
  function own({ color, paint }: TextStyle | TextSpan, owner: string): Fill {
    if (color && paint) throw invalidField(`${owner}.paint`, "cannot go with color");
    return getOrInsert(fills, paint ?? color, () =>
      fillOf(paint ?? plain(color || "black"), paint ? `${owner}.paint` : owner),
    );
  }
  // If text is drawn into only some channels, so are its outline and its shadow.
  const effect = (color: string, owner: string) =>
    getOrInsert(fills, Symbol(), () => fillOf(plain(color, style.paint?.channelIndexes), owner));

  const name = field ? `${field}.style` : "style";
  const base = own(style, name);
  const ofSpans = spans.map((span, index) => (span.color || span.paint ? own(span, `${field}.spans[${index}]`) : base));
  if (style.outline?.width === 0) throw invalidField(`${name}.outline.width`, "is required");
  const outline = style.outline && {
    width: checkRange(style.outline.width, `${name}.outline.width`, 0, 1000),
    fill: effect(style.outline.color || "black", `${name}.outline`),
  };
  const shadow = style.shadow && {
    x: checkRange(style.shadow.x, `${name}.shadow.x`, -MAX_SHADOW_OFFSET, MAX_SHADOW_OFFSET),
    y: checkRange(style.shadow.y, `${name}.shadow.y`, -MAX_SHADOW_OFFSET, MAX_SHADOW_OFFSET),
    blur: checkRange(style.shadow.blur, `${name}.shadow.blur`, 0, 100),
    fill: effect(style.shadow.color || "#00000080", `${name}.shadow`),
  };
  return {
    field,
    fills: [...fills.values()],
    fillOf: (span) => ofSpans[span ?? -1] ?? base,
    outline,
    shadow,
    antialias: style.antialias ?? true,
  };
}

export const blendsNormally = ({ blend }: Paint): boolean => blend === "BLEND_UNSPECIFIED" || blend === "BLEND_NORMAL";

const plain = (value: string, channelIndexes: number[] = []) =>
  Paint.create({ kind: { $case: "color", value }, channelIndexes });

function fillOf(paint: Paint, field: string): Fill {
  const { kind = { $case: "color", value: "black" }, opacity = 1 } = paint;
  const color = kind.$case === "color" ? parseColor(kind.value, `${field}.color`) : undefined;
  const isSolid =
    kind.$case === "gradient"
      ? kind.value.stops.every(
          (stop, index) => parseColor(stop.color, `${field}.gradient.stops[${index}].color`).alpha === 255,
        )
      : color?.alpha === 255;
  return { paint, field, color, isOpaque: isSolid && opacity === 1 && blendsNormally(paint) };
}
