/** A font file is what a worker process needs to load a font. */
export interface FontFile {
  /** Two files have the same id only if they have the same bytes. */
  id: string;
  path: string;
  /** The two weights are equal unless the font is variable. */
  minWeight: number;
  maxWeight: number;
  italic: boolean;
  /** A built-in web font's file has its subset's name, such as "latin", and its `unicode-range`. */
  subset?: { name: string; unicodeRange: string };
  /** If the file's code points are listed, it is not loaded to look for others. It may lack some of those listed. */
  characters?: Set<number>;
}

/** Family names are compared by this key. */
export const familyKey = (family: string): string => family.normalize("NFC").trim().replace(/\s+/g, " ").toLowerCase();

export type FontStyle = Pick<FontFile, "minWeight" | "maxWeight" | "italic">;

/** Returns the weight of this file that is nearest to the wanted one. */
export const nearestWeight = (font: FontStyle, weight: number): number =>
  Math.min(Math.max(weight, font.minWeight), font.maxWeight);

/**
 * Matches as CSS does: by slant, and then by the nearest weight, leaning away from 450. It returns all the files of
 * that slant and weight, in the family's order, since each may cover different characters.
 */
export function nearestFonts<Font extends FontStyle>(family: Font[], weight: number, italic: boolean): Font[] {
  function distance(font: Font): number {
    const gap = nearestWeight(font, weight) - weight;
    const leansWrong = weight > 500 ? gap < 0 : gap > 0 && !(weight >= 400 && weight + gap <= 500);
    return (font.italic === italic ? 0 : 10_000) + (leansWrong ? 1000 : 0) + Math.abs(gap);
  }
  const best = family.reduce((found, font) => (distance(font) < distance(found) ? font : found));
  return family.filter(
    (font) => font.italic === best.italic && nearestWeight(font, weight) === nearestWeight(best, weight),
  );
}
