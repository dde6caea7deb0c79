/** A font file is what a worker process needs to load a font. */
export interface FontFile {
  /** Two files have the same id only if they have the same bytes. */
  id: string;
  path: string;
  /** The two weights are equal unless the font is variable. */
  minWeight: number;
  maxWeight: number;
  italic: boolean;
}

/** Family names are compared by this key. */
export const familyKey = (family: string): string => family.normalize("NFC").trim().replace(/\s+/g, " ").toLowerCase();

/** Matches as CSS does: by slant, and then by the nearest weight, leaning away from 450. The first wins a tie. */
export function nearestFont(family: FontFile[], weight: number, italic: boolean): FontFile {
  function distance(font: FontFile): number {
    const gap = Math.min(Math.max(weight, font.minWeight), font.maxWeight) - weight;
    const leansWrong = weight > 500 ? gap < 0 : gap > 0 && !(weight >= 400 && weight + gap <= 500);
    return (font.italic === italic ? 0 : 10_000) + (leansWrong ? 1000 : 0) + Math.abs(gap);
  }
  return family.reduce((best, font) => (distance(font) < distance(best) ? font : best));
}
