// Checks a request's text and styles, and applies their defaults.
import { type Hyphenation, type TextSpan, TextStyle, type WordBreak } from "#gen/text_layout.js";
import { checkRange, invalidField, quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { cjkSystemOfLanguage, cjkSystemOfText } from "../fonts/cjk.js";
import type { FontStack } from "../fonts/font-stack.js";
import type { LayoutTools } from "../typeset.js";
import { firstIndex } from "./flags.js";
import { GraphemeClassifier } from "./graphemes.js";
import { type Hyphenate, hyphenatorFor } from "./hyphenation.js";

export const SOFT_HYPHEN = "\u00AD";
export const [MIN_SIZE, MAX_SIZE] = [0.1, 4096];
const MAX_FALLBACKS = 16;
const MAX_SPACING = 10_000;

/** A resolved style is that of a span, or of the whole text, with all inherited values filled in. */
export interface ResolvedStyle {
  span: number | undefined;
  /** The style's text ends at this offset. */
  end: number;
  stack: FontStack;
  classifier: GraphemeClassifier;
  size: number;
  letterSpacing: number;
  language: string;
  hyphenate: Hyphenate | undefined;
  underline: boolean;
  strikeThrough: boolean;
}

export interface Content {
  text: string;
  base: ResolvedStyle;
  /** The styles are in text order, and together cover the text. */
  styles: ResolvedStyle[];
  widthScale: number;
  breaksAtSoftHyphens: boolean;
  /** If set, no line breaks between two letters, as with CSS's `word-break: keep-all`. */
  keepsWordsWhole: boolean;
  /** Throws if `count` exceeds the limit on lines. */
  checkLines(count: number): void;
}

interface TextInput {
  text: string;
  style: TextStyle | undefined;
  spans?: TextSpan[];
  hyphenation?: Hyphenation;
  wordBreak?: WordBreak;
}

/** `prefix` starts the field names in errors, as in "block.". */
export function readContent(input: TextInput, prefix: string, { fonts, limits }: LayoutTools): Content {
  const { style: textStyle = TextStyle.create(), spans = [], hyphenation } = input;
  if (input.text && spans.length) throw invalidField(`${prefix}spans`, "cannot be given together with text");
  checkLimit(limits, "text_spans", spans.length, `the number of ${prefix}spans`);
  const text = input.text || spans.map((span) => span.text).join("");
  if (text.length > limits.text_characters) {
    const what = `the number of characters in ${prefix}${spans.length ? "spans" : "text"}`;
    checkLimit(limits, "text_characters", countCodePoints(text), what);
  }
  if (textStyle.fallbacks.length > MAX_FALLBACKS) {
    const problem = `must name at most ${MAX_FALLBACKS} families, not ${textStyle.fallbacks.length}`;
    throw invalidField(`${prefix}style.fallbacks`, problem);
  }
  const widthScale = checkRange(textStyle.widthScale || 1, `${prefix}style.width_scale`, 0.1, 10);

  const cjkOfText = cjkSystemOfText(text);
  const classifiers = new Map<FontStack, GraphemeClassifier>();
  const hyphenators = new Map<string, Hyphenate>();
  function resolveStyle(
    own: TextStyle | TextSpan,
    field: string,
    span: number | undefined,
    end: number,
  ): ResolvedStyle {
    const size = checkRange(own.size || textStyle.size || 16, `${field}.size`, MIN_SIZE, MAX_SIZE);
    const weight = checkRange(own.weight || textStyle.weight || 400, `${field}.weight`, 100, 900);
    const letterSpacing = own.letterSpacing ?? textStyle.letterSpacing;
    checkRange(letterSpacing, `${field}.letter_spacing`, -MAX_SPACING, MAX_SPACING);
    const language = readLanguage(own.language || textStyle.language, `${field}.language`);
    if (hyphenation === "HYPHENATION_AUTO" && !hyphenators.has(language))
      hyphenators.set(language, hyphenatorFor(language, `${field}.language`));
    const families = [own.font || textStyle.font, ...textStyle.fallbacks];
    const cjk = cjkOfText && (cjkSystemOfLanguage(language) ?? cjkOfText);
    const stack = fonts.stack(families, weight, own.italic ?? textStyle.italic, cjk);
    if (!classifiers.has(stack)) classifiers.set(stack, new GraphemeClassifier(stack));
    return {
      span,
      end,
      stack,
      classifier: classifiers.get(stack) as GraphemeClassifier,
      size,
      letterSpacing,
      language,
      hyphenate: hyphenators.get(language),
      underline: own.underline ?? textStyle.underline,
      strikeThrough: own.strikeThrough ?? textStyle.strikeThrough,
    };
  }

  const base = resolveStyle(textStyle, `${prefix}style`, undefined, text.length);
  let end = 0;
  const styles = spans
    .map((span, index) => {
      end += span.text.length;
      return resolveStyle(span, `${prefix}spans[${index}]`, index, end);
    })
    .filter((_, index) => spans[index]?.text);
  const breaksAtSoftHyphens = hyphenation !== "HYPHENATION_NONE";
  return {
    text,
    base,
    styles: styles.length ? styles : [base],
    widthScale,
    checkLines: (count) => checkLimit(limits, "text_lines", count, "the number of lines so far"),
    breaksAtSoftHyphens,
    keepsWordsWhole: input.wordBreak === "WORD_BREAK_KEEP_ALL",
  };
}

function readLanguage(tag: string, field: string): string {
  try {
    return tag && new Intl.Locale(tag.replaceAll("_", "-")).baseName;
  } catch {
    throw invalidField(field, `must be a BCP 47 tag such as "en" or "pt-BR", not ${quote(tag)}`);
  }
}

export const styleIndexAt = ({ styles }: Content, offset: number): number =>
  styles.length === 1 ? 0 : firstIndex(styles.length - 1, (index) => (styles[index] as ResolvedStyle).end > offset);

export const styleAt = (content: Content, offset: number): ResolvedStyle =>
  content.styles[styleIndexAt(content, offset)] as ResolvedStyle;

/** Replaces tabs and line ends with spaces. Every offset stays as it was. */
export const asOneLine = (content: Content): Content => ({
  ...content,
  text: content.text.replaceAll("\r\n", " \uFEFF").replace(/[\t-\r\u0085\u2028\u2029]/g, " "),
});

/** Removes the characters that neither show nor change their neighbours. */
export const asDrawn = (text: string): string => text.replace(/[^\P{Cc}\t]|[\u00AD\u200B\u2060\uFEFF]/gu, "");
