import { createHash } from "node:crypto";

/** Returns a random generator whose choices depend on `seed` alone. */
export function newDice(seed) {
  let throws = 0;
  const bytes = (outputLength) => createHash("shake128", { outputLength }).update(`${seed} ${throws++}`).digest();
  const below = (count) => bytes(4).readUInt32BE() % count;
  return { bytes, below, oneIn: (count) => below(count) === 0, pick: (list) => list[below(list.length)] };
}
