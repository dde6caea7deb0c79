import svgpath from "svgpath";
import type { Point } from "#gen/drawing.js";
import { invalidField, quote } from "../../../api/errors.js";
import type { ShapeBudget } from "./budget.js";
import { type Contour, distance, FLATNESS, interpolate, MAX_COORDINATE } from "./contour.js";

/** In each command's arguments, n is a number and f is a flag. */
const ARGUMENTS: Record<string, string> = {
  m: "nn",
  l: "nn",
  h: "n",
  v: "n",
  c: "nnnnnn",
  s: "nnnn",
  q: "nnnn",
  t: "nn",
  a: "nnnffnn",
  z: "",
};

/** Parses SVG path data, and flattens its curves. */
export function pathContours(data: string, field: string, budget: ShapeBudget): Contour[] {
  const contours: Contour[] = [];
  const path = svgpath(normalizePath(data, field, budget))
    .abs()
    .unshort()
    .unarc();
  path.iterate(([command, ...numbers], _index, x, y) => {
    if (!numbers.every((value) => Math.abs(value) <= MAX_COORDINATE)) {
      throw invalidField(field, `must stay within ${MAX_COORDINATE} of the origin`);
    }
    const requested = pointsOf(command === "H" ? [...numbers, y] : command === "V" ? [x, ...numbers] : numbers);
    if (command === "M" || contours.at(-1)?.closed) {
      contours.push({ points: command === "M" ? requested : [{ x, y }], closed: false });
    }
    const contour = contours.at(-1) as Contour;
    if (command.toUpperCase() === "Z") contour.closed = true;
    else if (requested.length > 1) addCurve([{ x, y }, ...requested], contour.points, budget);
    else if (command !== "M") contour.points.push(...requested);
  });
  return contours.filter(({ points, closed }) => closed || points.length > 1);
}

/**
 * Checks the syntax, and gives every segment its letter. svgpath's own parser refuses "09", takes "." and "R",
 * and is quadratic in the numbers that follow one letter.
 */
function normalizePath(data: string, field: string, budget: ShapeBudget): string {
  const tokens = { space: /\s*/y, comma: /,\s*/y, n: /[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy, f: /[01]/y };
  let at = 0;
  const read = (token: RegExp) => {
    token.lastIndex = at;
    const text = token.exec(data)?.[0];
    at += text?.length ?? 0;
    return text;
  };
  const malformed = (wanted: string, position = at) => {
    const found = position < data.length ? quote(data.slice(position, position + 12)) : "the end";
    return invalidField(field, `needs ${wanted} at character ${position + 1}, not ${found}`);
  };
  const readArgument = (kind: string, mayFollowComma: boolean) => {
    if (mayFollowComma) read(tokens.comma);
    const position = at;
    const value = Number(read(kind === "f" ? tokens.f : tokens.n));
    if (Number.isNaN(value)) throw malformed(kind === "f" ? "a flag, 0 or 1," : "a number");
    if (Math.abs(value) > MAX_COORDINATE) throw malformed(`a number within ${MAX_COORDINATE} of 0`, position);
    read(tokens.space);
    return value;
  };

  const segments: string[] = [];
  let command = "";
  read(tokens.space);
  do {
    const letter = data.charAt(at);
    const isNew = /[mlhvcsqtaz]/i.test(letter);
    if (!command && !/m/i.test(letter)) throw malformed("the command M");
    if (!isNew && (/z/i.test(command) || !/[\d+\-.,]/.test(letter))) throw malformed("a command");
    command = isNew ? letter : command.replace("m", "l").replace("M", "L");
    if (isNew) at++;
    read(tokens.space);
    budget("points", 1);
    const kinds = [...(ARGUMENTS[command.toLowerCase()] as string)];
    segments.push(command + kinds.map((kind, index) => readArgument(kind, index > 0 || !isNew)).join(" "));
  } while (at < data.length);
  return segments.join("");
}

function pointsOf(numbers: number[]): Point[] {
  return numbers.flatMap((x, index) => (index % 2 ? [] : [{ x, y: numbers[index + 1] as number }]));
}

/** Flattens a Bézier curve of any degree, in as many equal steps as its sharpest bend needs. */
function addCurve(controls: Point[], points: Point[], budget: ShapeBudget): void {
  const degree = controls.length - 1;
  const bends = controls
    .slice(2)
    .map(
      (third, index) => 2 * distance(interpolate(controls[index] as Point, third, 0.5), controls[index + 1] as Point),
    );
  const steps = Math.ceil(Math.sqrt((degree * (degree - 1) * Math.max(...bends)) / (8 * FLATNESS))) || 1;
  budget("pieces", steps);
  for (let step = 1; step <= steps; step++) {
    const mixed = [...controls];
    for (let count = degree; count > 0; count--) {
      for (let at = 0; at < count; at++)
        mixed[at] = interpolate(mixed[at] as Point, mixed[at + 1] as Point, step / steps);
    }
    points.push(mixed[0] as Point);
  }
}
