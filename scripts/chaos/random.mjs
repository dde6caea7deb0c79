import { createHash } from "node:crypto";

/** Numbers that follow from a seed and a name, so that each user's are the same however the users interleave. */
export function seeded(seed, name) {
  let count = 0;
  const bytes = (outputLength) =>
    createHash("shake128", { outputLength }).update(`${seed} ${name} ${count++}`).digest();
  /** A whole number from `least` up to, and not including, `end`. */
  const between = (least, end) => least + Math.floor((bytes(4).readUInt32BE() / 2 ** 32) * (end - least));
  return { bytes, between };
}
