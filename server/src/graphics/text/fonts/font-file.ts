/** A font that a child process can load. */
export interface FontFile {
  /** The same only for the same bytes. */
  id: string;
  path: string;
  /** Equal, unless the font is variable. */
  minWeight: number;
  maxWeight: number;
  italic: boolean;
}

/** Families are told apart by this. */
export const familyKey = (family: string): string => family.normalize("NFC").trim().replace(/\s+/g, " ").toLowerCase();

/** As CSS chooses: by slant, then the nearest weight, leaning away from 450. Of equals, the first. */
export function nearestFont(family: FontFile[], weight: number, italic: boolean): FontFile {
  function distance(font: FontFile): number {
    const gap = Math.min(Math.max(weight, font.minWeight), font.maxWeight) - weight;
    const leansWrong = weight > 500 ? gap < 0 : gap > 0 && !(weight >= 400 && weight + gap <= 500);
    return (font.italic === italic ? 0 : 10_000) + (leansWrong ? 1000 : 0) + Math.abs(gap);
  }
  return family.reduce((best, font) => (distance(font) < distance(best) ? font : best));
}
