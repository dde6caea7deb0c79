// Draws the gradients of COLR version 1 on canvas, which has neither sweep gradients nor repetition.
import * as hb from "harfbuzzjs";
import type { Context } from "../../../raster/canvas.js";

type Stop = Pick<hb.ColorStop, "offset" | "color">;

/** A repeating gradient's stops are copied this many times on each side. */
const REPEATS = 16;
const WEDGES = 360;
/** This distance in font units lies beyond any glyph. */
const FAR = 40_000;

const css = ({ red, green, blue, alpha }: hb.Color): string =>
  `rgba(${Math.round(red)},${Math.round(green)},${Math.round(blue)},${(alpha / 255).toFixed(4)})`;

export function fillColor(context: Context, color: hb.Color): void {
  context.fillStyle = css(color);
  context.fill();
}

export function fillLinear(context: Context, line: hb.ColorLine, numbers: number[]): void {
  const [x0 = 0, y0 = 0, x1 = 0, y1 = 0, x2 = 0, y2 = 0] = numbers;
  // Lines of one colour run from the first point towards the third.
  const [nx, ny] = [y2 - y0, x0 - x2];
  const fraction = ((x1 - x0) * nx + (y1 - y0) * ny) / (nx * nx + ny * ny);
  const [dx, dy] = Number.isFinite(fraction) ? [nx * fraction, ny * fraction] : [x1 - x0, y1 - y0];
  fillWith(context, stopsOf(line), (from, to) =>
    context.createLinearGradient(x0 + dx * from, y0 + dy * from, x0 + dx * to, y0 + dy * to),
  );
}

export function fillRadial(context: Context, line: hb.ColorLine, numbers: number[]): void {
  const [x0 = 0, y0 = 0, r0 = 0, x1 = 0, y1 = 0, r1 = 0] = numbers;
  const radius = (at: number) => r0 + (r1 - r0) * at;
  const circle = (at: number) => [x0 + (x1 - x0) * at, y0 + (y1 - y0) * at, Math.max(radius(at), 0)] as const;
  const all = stopsOf(line);
  const stops = all.filter(({ offset }) => radius(offset) >= 0);
  if (stops.length < all.length && r0 !== r1) {
    const tip = r0 / (r0 - r1);
    stops.splice(r1 > r0 ? 0 : stops.length, 0, { offset: tip, color: colorAt(all, tip) });
  }
  fillWith(context, stops, (from, to) => context.createRadialGradient(...circle(from), ...circle(to)));
}

export function fillSweep(context: Context, line: hb.ColorLine, [x = 0, y = 0, start = 0, end = 0]: number[]): void {
  const stops = stopsOf(line);
  if (!stops.length) return;
  // Smooth edges would leave seams between the wedges.
  context.antialias = "none";
  for (let wedge = 0; wedge < WEDGES; wedge++) {
    const angle = (fraction: number) => (2 * Math.PI * (wedge + fraction)) / WEDGES;
    context.beginPath();
    context.moveTo(x, y);
    for (const side of [angle(0), angle(1)]) context.lineTo(x + FAR * Math.cos(side), y + FAR * Math.sin(side));
    fillColor(context, colorAt(stops, (angle(0.5) - start) / (end - start)));
  }
  context.antialias = "default";
}

function fillWith(
  context: Context,
  stops: Stop[],
  create: (from: number, to: number) => ReturnType<Context["createLinearGradient"]>,
): void {
  const from = stops[0]?.offset ?? 0;
  const length = (stops.at(-1)?.offset ?? 0) - from || 1;
  const gradient = create(from, from + length);
  for (const { offset, color } of stops) gradient.addColorStop((offset - from) / length, css(color));
  context.fillStyle = gradient;
  context.fill();
}

/** Returns the stops in order, including their repeats. */
function stopsOf({ colorStops, extend }: hb.ColorLine): Stop[] {
  const stops = colorStops.toSorted((a, b) => a.offset - b.offset);
  const [first, last] = [stops[0]?.offset ?? 0, stops.at(-1)?.offset ?? 0];
  if (extend === hb.PaintExtend.PAD || first === last) return stops;
  const mirrored = stops.map(({ offset, color }) => ({ offset: first + last - offset, color })).reverse();
  return Array.from({ length: 2 * REPEATS + 1 }, (_, index) => index - REPEATS).flatMap((turn) =>
    (extend === hb.PaintExtend.REFLECT && turn % 2 ? mirrored : stops).map(({ offset, color }) => ({
      offset: offset + turn * (last - first),
      color,
    })),
  );
}

function colorAt(stops: Stop[], offset: number): hb.Color {
  const next = stops.findIndex((stop) => stop.offset > offset);
  if (next <= 0) return (stops.at(next) as Stop).color;
  const [from, to] = [stops[next - 1] as Stop, stops[next] as Stop];
  const fraction = (offset - from.offset) / (to.offset - from.offset);
  const mix = (name: keyof hb.Color) => from.color[name] + (to.color[name] - from.color[name]) * fraction;
  return { red: mix("red"), green: mix("green"), blue: mix("blue"), alpha: mix("alpha") };
}
