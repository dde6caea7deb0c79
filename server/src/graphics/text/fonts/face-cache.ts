import { setImmediate as nextTurn } from "node:timers/promises";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { PairShaperCache } from "../pair-shaper/cache.js";
import { builtInFamilies } from "./built-in.js";
import { Face, type LoadedFont, loadFont } from "./face.js";
import { type FontFile, nearestWeight } from "./font-file.js";
import { readFont } from "./read-font.js";

const MAX_BYTES = 96 * 2 ** 20;
/** A variable font has a face for each weight, and each face caches its glyphs' bounds. */
const MAX_FACES_PER_FILE = 32;

/** This LRU cache holds one worker process's fonts, for all sites. It finds them by content id, never by name. */
export class FaceCache {
  readonly builtIn = builtInFamilies();
  /** The most recently used font is last. */
  private readonly loaded = new Map<string, LoadedFont & { bytes: number; faces: Map<string, Face> }>();
  private readonly pairShapers = new PairShaperCache();
  private evictedBytes = 0;

  face(font: FontFile, wantedWeight: number, italic: boolean): Face {
    const entry = this.loaded.get(font.id) ?? this.load(readFont(font.path));
    this.loaded.delete(font.id);
    this.loaded.set(font.id, entry);
    const weight = nearestWeight(font, wantedWeight);
    const isSlanted = italic && !font.italic;
    const key = `${weight} ${isSlanted}`;
    return getOrInsert(entry.faces, key, () => new Face(entry, weight, isSlanted, this.pairShapers));
  }

  /** Loads a file without caching it. */
  open(data: Uint8Array): LoadedFont {
    this.evictedBytes += data.length;
    return loadFont(data);
  }

  /** Evicts what exceeds the limits. Call it between tasks. */
  async trim(): Promise<void> {
    this.pairShapers.trim();
    for (const { faces } of this.loaded.values()) if (faces.size > MAX_FACES_PER_FILE) faces.clear();
    let bytes = [...this.loaded.values()].reduce((sum, entry) => sum + entry.bytes, 0);
    for (const [id, entry] of this.loaded) {
      if (bytes <= MAX_BYTES) break;
      this.loaded.delete(id);
      bytes -= entry.bytes;
      this.evictedBytes += entry.bytes;
    }
    if (this.evictedBytes < MAX_BYTES / 2) return;
    // HarfBuzz frees a font only once its handle is collected, and the collector cannot see the font's size.
    this.evictedBytes = 0;
    await nextTurn();
    globalThis.gc?.();
    await nextTurn();
  }

  private load(data: Uint8Array) {
    return { ...loadFont(data), bytes: data.length, faces: new Map<string, Face>() };
  }
}
