import { checkLimit, type Limits } from "../../../api/limits.js";

/** `each` units of a kind of work count as one point. The limit applies to each kind separately. */
const WORK = {
  points: { each: 1, what: (field: string) => `the number of points in ${field}` },
  dashes: { each: 1, what: (field: string) => `the number of dashes in ${field}` },
  pieces: { each: 10, what: (field: string) => `the number of straight pieces in ${field}, in tens,` },
  pixels: { each: 50, what: (field: string) => `the length of the edges of ${field}, in fifties of pixels,` },
};

/** Counts the work that a shape takes, and throws once it passes the limit. */
export type ShapeBudget = (work: keyof typeof WORK, amount: number) => void;

export function shapeBudget(limits: Limits, field: string): ShapeBudget {
  const spent = { points: 0, dashes: 0, pieces: 0, pixels: 0 };
  return (work, amount) => {
    spent[work] += amount;
    const points = Math.ceil(spent[work] / WORK[work].each);
    if (points > limits.shape_points) checkLimit(limits, "shape_points", points, WORK[work].what(field));
  };
}
