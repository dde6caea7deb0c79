import type * as hb from "harfbuzzjs";
import { Pairs } from "./pairs.js";
import type { Tables } from "./tables.js";

/** A face's pairs can grow to 700 KB however small its file, and a variable font has a face for every weight. */
const MAX_FACES = 64;

/** Holds the pairs of a few faces. The others are shaped in full, with the same result. */
export class PairStore {
  private studied = new WeakMap<hb.Font, Pairs | undefined>();
  private count = 0;

  of(font: hb.Font, table: Tables): Pairs | undefined {
    if (this.count < MAX_FACES && !this.studied.has(font)) {
      this.studied.set(font, Pairs.of(font, table));
      this.count++;
    }
    return this.studied.get(font);
  }

  /** When it is full, it starts again. */
  trim(): void {
    if (this.count < MAX_FACES) return;
    this.studied = new WeakMap();
    this.count = 0;
  }
}
