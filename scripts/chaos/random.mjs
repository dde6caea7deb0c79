import { createHash } from "node:crypto";

/** Returns a generator for a seed and a name, so that each caller's numbers do not depend on how callers interleave. */
export function seeded(seed, name) {
  let count = 0;
  const bytes = (outputLength) =>
    createHash("shake128", { outputLength }).update(`${seed} ${name} ${count++}`).digest();
  /** Returns a whole number from `min` up to, and not including, `end`. */
  const between = (min, end) => min + Math.floor((bytes(4).readUInt32BE() / 2 ** 32) * (end - min));
  return { bytes, between };
}
