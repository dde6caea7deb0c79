import type * as hb from "harfbuzzjs";
import type { Tables } from "../fonts/tables.js";
import { PairShaper } from "./pair-shaper.js";

/** A shaper can grow to 700 KB however small its font, and a variable font has a face for every weight. */
const MAX_FACES = 64;

/** Holds the pair shapers of a few faces. HarfBuzz shapes the other faces, with the same result. */
export class PairShaperCache {
  private shapers = new WeakMap<hb.Font, PairShaper | undefined>();
  private count = 0;

  of(font: hb.Font, table: Tables): PairShaper | undefined {
    if (this.count < MAX_FACES && !this.shapers.has(font)) {
      this.shapers.set(font, PairShaper.of(font, table));
      this.count++;
    }
    return this.shapers.get(font);
  }

  /** Empties the cache if it is full. */
  trim(): void {
    if (this.count < MAX_FACES) return;
    this.shapers = new WeakMap();
    this.count = 0;
  }
}
