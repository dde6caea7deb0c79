import { checkRange, invalidField } from "../../api/errors.js";

/** A matrix moves (x, y) to (ax + cy + e, bx + dy + f), as in CSS and SVG. */
export type Matrix = Record<"a" | "b" | "c" | "d" | "e" | "f", number>;

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export function checkMatrix(numbers: number[], field: string): Matrix {
  if (numbers.length !== 4 && numbers.length !== 6)
    throw invalidField(field, `must have 4 or 6 numbers, not ${numbers.length}`);
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = numbers.map((value) => checkRange(value, field, -1e6, 1e6));
  if (Math.abs(a * d - b * c) < 1e-12) throw invalidField(field, "would squeeze the image into a line");
  return { a, b, c, d, e, f };
}

export function inverse({ a, b, c, d, e, f }: Matrix): Matrix {
  const scale = 1 / (a * d - b * c);
  return {
    a: d * scale,
    b: -b * scale,
    c: -c * scale,
    d: a * scale,
    e: (c * f - d * e) * scale,
    f: (b * e - a * f) * scale,
  };
}

export const scaling = (a: number, d: number, e = 0, f = 0): Matrix => ({ a, b: 0, c: 0, d, e, f });

/** Multiplies two matrices. The result applies `inner` first. */
export function product({ a, b, c, d, e, f }: Matrix, inner: Matrix): Matrix {
  return {
    a: a * inner.a + c * inner.b,
    b: b * inner.a + d * inner.b,
    c: a * inner.c + c * inner.d,
    d: b * inner.c + d * inner.d,
    e: a * inner.e + c * inner.f + e,
    f: b * inner.e + d * inner.f + f,
  };
}
