import { statSync } from "node:fs";
import { notFound } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import type { CjkSystem } from "./cjk.js";
import type { Face } from "./face.js";
import type { FaceCache } from "./face-cache.js";
import { type FontFile, familyKey, nearestFonts } from "./font-file.js";
import { type Family, FontStack } from "./font-stack.js";

/** These are the site's registered families that a request names, by `familyKey`. Files are tried in order. */
export type SiteFonts = Map<string, FontFile[]>;

/** Resolves family names for one task, among the site's fonts and the built-in ones. */
export class Fonts {
  private readonly stacks = new Map<string, FontStack>();
  private readonly counted = new Set<string>();
  private bytes = 0;

  constructor(
    private readonly cache: Pick<FaceCache, "builtIn" | "face">,
    private readonly site: SiteFonts,
    private readonly limits: Limits,
  ) {}

  /** An empty name is the default family. Fallbacks are loaded when a character needs them. */
  stack(families: string[], weight: number, italic: boolean, cjk?: CjkSystem): FontStack {
    const key = JSON.stringify([families, weight, italic, cjk]);
    return getOrInsert(this.stacks, key, () => this.build(families, weight, italic, cjk));
  }

  /** The total is limited, since a task holds every font that it has used and HarfBuzz crashes without memory. */
  private count({ id, path }: FontFile): void {
    if (this.counted.has(id)) return;
    this.counted.add(id);
    this.bytes += statSync(path).size;
    checkLimit(this.limits, "stream_bytes", this.bytes, "the size in bytes of the registered fonts in use");
  }

  private build([font = "", ...fallbacks]: string[], weight: number, italic: boolean, cjk?: CjkSystem): FontStack {
    const load = (files: FontFile[], isRegistered: boolean): Family =>
      nearestFonts(files, weight, italic).map((file) => {
        let face: Face | undefined;
        const open = () => {
          if (isRegistered) this.count(file);
          return this.cache.face(file, weight, italic);
        };
        return { characters: file.characters, face: () => (face ??= open()) };
      });
    const builtIns = new Map<string, Family>();
    const builtIn = (name: string) =>
      getOrInsert(builtIns, name, () => {
        const found = this.cache.builtIn.get(familyKey(name));
        if (!found) throw notFound("font", name);
        return load(found.files, false);
      });
    const named = (input: string) => {
      const name = input || "sans-serif";
      const own = this.site.get(familyKey(name));
      return own ? load(own, true) : builtIn(name);
    };
    return new FontStack([named(font), ...fallbacks.map(named)], builtIn, cjk);
  }
}
