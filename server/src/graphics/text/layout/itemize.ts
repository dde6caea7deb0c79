// Splits text into items wherever its font, size, script or direction changes.
//
// Kerning, ligatures and marks work only within an item, so the subsets of one family split as few items as they can.
// Spaces and punctuation stay in the subset before them, and a word stays in one subset if that has all of it.
import { type ResolvedStyle, styleAt } from "./content.js";
import { GRAPHEME, type Range, TAB } from "./flags.js";
import type { Item, ShapingContext } from "./shape.js";

/** HarfBuzz takes quadratic time to stack marks, so a longer grapheme is shaped in parts. */
const MAX_GRAPHEME_LENGTH = 128;

const shapesAlike = (a: ResolvedStyle, b: ResolvedStyle) =>
  a === b ||
  (a.stack === b.stack && a.size === b.size && a.letterSpacing === b.letterSpacing && a.language === b.language);

/** Tells whether `b` could have been shaped together with `a`. */
export const continues = (a: Item, b: Item, { flags }: ShapingContext): boolean =>
  a.end === b.start &&
  a.face === b.face &&
  a.level === b.level &&
  (a.script === b.script || !a.script || !b.script) &&
  shapesAlike(a.style, b.style) &&
  flags.has(b.start, GRAPHEME) &&
  !flags.has(a.start, TAB) &&
  !flags.has(b.start, TAB);

/** This also sets each grapheme's flags. `levels` is indexed from the start of the range. */
export function itemize({ content, flags }: ShapingContext, range: Range, levels: Uint8Array | undefined): Item[] {
  const { text } = content;
  const items: Item[] = [];
  let style = styleAt(content, range.start);
  let item: Item | undefined;
  let wordStart = range.start;
  for (let start = range.start, end = start + 1; start < range.end; start = end++) {
    while (!flags.has(end, GRAPHEME)) end++;
    if (start >= style.end) style = styleAt(content, start);
    const info = style.classifier.of(text, start, end);
    const { script } = info;
    let face = info.face ?? item?.face ?? style.stack.primary;
    const level = levels ? (levels[start - range.start] as number) : 0;
    flags.add(start, info.flags);

    if (item && item.face !== face && style.stack.areSiblings(item.face, face)) {
      const isInWord = script && wordStart < start;
      if ((isInWord || !script) && item.face.hasAll(text.slice(start, end))) face = item.face;
      else if (isInWord && wordStart >= item.start && face.hasAll(text.slice(wordStart, start))) {
        if (wordStart === item.start) items.pop();
        item.end = wordStart;
        item = { ...item, start: wordStart, end: start, face };
        items.push(item);
      }
    }
    if (!script && info.face) wordStart = end;

    if (info.flags & TAB || end - start > MAX_GRAPHEME_LENGTH) {
      for (let at = start; at < end; ) {
        const cut = at + MAX_GRAPHEME_LENGTH;
        const to = Math.min(end, (text.codePointAt(cut - 1) ?? 0) > 0xffff ? cut + 1 : cut);
        items.push({ start: at, end: to, face, style, script, level });
        at = to;
      }
      item = undefined;
    } else if (
      item?.face === face &&
      item.level === level &&
      (item.script === script || !script || !item.script) &&
      shapesAlike(item.style, style)
    ) {
      item.end = end;
      item.script ||= script;
    } else {
      item = { start, end, face, style, script, level };
      items.push(item);
    }
  }
  return items;
}
