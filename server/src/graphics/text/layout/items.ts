// Divides text wherever its font, size, script or direction changes.
import { type Look, lookAt } from "./content.js";
import { GRAPHEME, type Range, TAB } from "./flags.js";
import type { Item, Source } from "./shape.js";

/** HarfBuzz takes quadratic time to stack marks, so a longer grapheme is shaped in parts. */
const LONGEST_GRAPHEME = 128;

const shapesAlike = (a: Look, b: Look) =>
  a === b ||
  (a.stack === b.stack && a.size === b.size && a.letterSpacing === b.letterSpacing && a.language === b.language);

/** The second could have been shaped with the first. */
export const continues = (a: Item, b: Item, { flags }: Source): boolean =>
  a.end === b.start &&
  a.face === b.face &&
  a.level === b.level &&
  (a.script === b.script || !a.script || !b.script) &&
  shapesAlike(a.look, b.look) &&
  flags.has(b.start, GRAPHEME) &&
  !flags.has(a.start, TAB) &&
  !flags.has(b.start, TAB);

/** Also gives each grapheme its letter's flags. `levels` start with the range. */
export function itemize({ content, flags }: Source, range: Range, levels: Uint8Array | undefined): Item[] {
  const { text } = content;
  const items: Item[] = [];
  let look = lookAt(content, range.start);
  let item: Item | undefined;
  for (let start = range.start, end = start + 1; start < range.end; start = end++) {
    while (!flags.has(end, GRAPHEME)) end++;
    if (start >= look.end) look = lookAt(content, start);
    const letter = look.letters.of(text, start, end);
    const { script } = letter;
    const face = letter.face ?? item?.face ?? look.stack.primary;
    const level = levels ? (levels[start - range.start] as number) : 0;
    flags.add(start, letter.flags);

    if (letter.flags & TAB || end - start > LONGEST_GRAPHEME) {
      for (let at = start; at < end; ) {
        const cut = at + LONGEST_GRAPHEME;
        const to = Math.min(end, (text.codePointAt(cut - 1) ?? 0) > 0xffff ? cut + 1 : cut);
        items.push({ start: at, end: to, face, look, script, level });
        at = to;
      }
      item = undefined;
    } else if (
      item?.face === face &&
      item.level === level &&
      (item.script === script || !script || !item.script) &&
      shapesAlike(item.look, look)
    ) {
      item.end = end;
      item.script ||= script;
    } else {
      item = { start, end, face, look, script, level };
      items.push(item);
    }
  }
  return items;
}
