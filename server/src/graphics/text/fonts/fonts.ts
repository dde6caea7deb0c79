import { statSync } from "node:fs";
import { notFound } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { EMOJI_FAMILY, LAST_FALLBACKS } from "./built-in.js";
import type { Face } from "./face.js";
import type { FaceCache } from "./face-cache.js";
import { type FontFile, familyKey, nearestFont } from "./font-file.js";

/** These are the site's registered families that a request names, by `familyKey`. */
export type SiteFonts = Map<string, FontFile[]>;

/** A font stack is one style's font, followed by its fallbacks. */
export interface FontStack {
  /** The primary face provides the line metrics. */
  primary: Face;
  /** Returns the first face that has the whole grapheme, or else the first that has its first character. */
  faceFor(grapheme: string): Face | undefined;
}

const ASKS_FOR_COLOR =
  /^(?!.\uFE0E)(\p{Emoji_Presentation}|\p{Emoji}[\uFE0F\u20E3\p{Emoji_Modifier}]|\p{Extended_Pictographic}\u200D)/u;
const IS_ASCII = /^[ -~]$/;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}]/gu;

/** Resolves family names for one task, among the site's fonts and the built-in ones. */
export class Fonts {
  private readonly stacks = new Map<string, FontStack>();
  private readonly counted = new Set<string>();
  private bytes = 0;

  constructor(
    private readonly cache: FaceCache,
    private readonly site: SiteFonts,
    private readonly limits: Limits,
  ) {}

  /** An empty name is the default family. Fallbacks are loaded when a character needs them. */
  stack(families: string[], weight: number, italic: boolean): FontStack {
    const key = JSON.stringify([families, weight, italic]);
    return getOrInsert(this.stacks, key, () => this.build(families, weight, italic));
  }

  /** The total is limited, since a task holds every font that it has used and HarfBuzz crashes without memory. */
  private count({ id, path }: FontFile): void {
    if (this.counted.has(id)) return;
    this.counted.add(id);
    this.bytes += statSync(path).size;
    checkLimit(this.limits, "stream_bytes", this.bytes, "the size in bytes of the registered fonts in use");
  }

  private build(families: string[], weight: number, italic: boolean): FontStack {
    const loader = (files: FontFile[] | undefined, name: string, isRegistered = false) => {
      if (!files) throw notFound("font", name);
      let face: Face | undefined;
      const load = () => {
        const file = nearestFont(files, weight, italic);
        if (isRegistered) this.count(file);
        return this.cache.face(file, weight, italic);
      };
      return () => (face ??= load());
    };
    const builtIn = (name: string) => loader(this.cache.builtIn.get(familyKey(name))?.files, name);
    const named = families.map((input) => {
      const name = input || "sans-serif";
      const own = this.site.get(familyKey(name));
      return own ? loader(own, name, true) : builtIn(name);
    });
    const plain = [...named, ...LAST_FALLBACKS.map(builtIn)];
    const emoji = builtIn(EMOJI_FAMILY);
    const primary = (plain[0] as () => Face)();

    function choose(grapheme: string): Face | undefined {
      if (IS_ASCII.test(grapheme) && primary.has(grapheme.charCodeAt(0))) return primary;
      let candidates = plain;
      if (ASKS_FOR_COLOR.test(grapheme)) candidates = [...named.filter((load) => load().isColored), emoji, ...plain];
      // The emoji font is large, and is not loaded to look for a letter.
      else if (/\p{Emoji}/u.test(grapheme)) candidates = [...plain, emoji];
      const having = (text: string) => {
        const points = Array.from(text, (character) => character.codePointAt(0) as number);
        return (load: () => Face) => points.every((point) => load().has(point));
      };
      const visible = grapheme.replace(INVISIBLE, "");
      // HarfBuzz composes and decomposes to suit the font.
      const forms = [visible, visible.normalize("NFC"), visible.normalize("NFD")].map(having);
      const complete = candidates.find((load) => forms.some((isIn) => isIn(load)));
      return (complete ?? candidates.find(having([...visible][0] ?? "")))?.();
    }

    const chosen = new Map<string, Face | undefined>();
    return { primary, faceFor: (grapheme) => getOrInsert(chosen, grapheme, () => choose(grapheme)) };
  }
}
