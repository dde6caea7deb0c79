// Markdown is not parsed into a tree. Its marks are masked, unit for unit, so that offsets stay true, and the result is
// read as HTML. Each pattern stops at the next character that could start it again, or has a bounded length, so the
// time is linear.

/** Stands for a character that a reader does not see. */
export const HIDDEN = "\0";
/** Stands for the border between a table's cells, which reads as a space. */
export const BORDER = "\x03";
/** Stands for punctuation that is shown as it is written, and so must not be read as markup. */
const LITERAL = "\x01";

/** Stands for the bracket that ends a link's text, until the bracket that starts it is found. */
const LINK_END = "\x02";

const hide = (text: string): string => HIDDEN.repeat(text.length);
const literal = (text: string): string => text.replace(/[!-/:-@[-`{-~]/g, LITERAL);

const FENCE = /^[ \t>]*(`{3,}(?=[^`\n]*$)|~{3,}).*$/gm;
const ESCAPE_OR_CODE = /\\[!-/:-@[-`{-~]|(?<!`)(`{1,2})(?!`)((?:[^`\n]|\n(?!\s*\n)){1,2000})\1/g;
const AUTOLINK = /<([a-z][a-z\d+.-]{1,31}:[^\s<>]*|[^\s<>@="]+@[^\s<>@]+)>/gi;
/** Matches a "<" that starts no tag, as in "a<b". */
const LESS_THAN = /<(?!!--|\/?[a-z][a-z\d-]*(?:\s[^<>]*|\/)?>)/gi;
const DEFINITION = /^ {0,3}\[(?!\^)[^[\]\n]+\]:[ \t]*\S+(?:[ \t]+["'(].*)?[ \t]*$/gm;
const FOOTNOTE = /^ {0,3}\[\^[^\s[\]]+\]:|\[\^[^\s[\]]+\]/gm;
/** Matches the row under a table's head. */
const DELIMITER_ROW = /^(?=.*\|)(?=.*-)[-|:>\s]+$/;
const TARGET =
  /\](?:\([ \t]{0,9}(?:<[^<>\n]*>|(?:[^\s()]|\([^\s()]*\))+)?(?:\s{1,40}(?:"[^"]{0,500}"|'[^']{0,500}'))?[ \t]{0,9}\)|\[[^[\]\n]*\])/g;
const LINK = new RegExp(`(!?\\[)([^[\\]${LINK_END}]*)${LINK_END}`, "g");
const BLOCK_MARKS = /^(?:[ \t]{0,40}(?:>|(?:#{1,6}|[-+*]|\d{1,9}[.)]|\[[ xX]\])(?=[ \t]))){1,20}/gm;
const RULE = /^[-=*_|: \t]{3,}$/gm;
/** Matches the marks of emphasis. A `*` between spaces or digits and an `_` within a word are text. */
const EMPHASIS =
  /(?!(?<=\d)\*\d)(?:(?<=[^\s*])\*+|(?<!\*)\*+(?=[^\s*]))|~~|(?<![\p{L}\p{N}_])_+|(?<!_)_+(?![\p{L}\p{N}_])/gu;

/** Returns a text of the same length, in which Markdown's marks are `HIDDEN` and only real HTML looks like HTML. */
export function maskMarkdown(markdown: string): string {
  let masked = "";
  let open: string | undefined;
  for (const { 0: line, 1: fence = "", index } of markdown.matchAll(FENCE)) {
    if (open && !(fence.startsWith(open) && line.trimEnd().endsWith(fence))) continue;
    masked += (open ? literal : maskProse)(markdown.slice(masked.length, index)) + hide(line);
    open = open ? undefined : fence;
  }
  return masked + (open ? literal : maskProse)(markdown.slice(masked.length));
}

function maskProse(markdown: string): string {
  const escaped = markdown.replace(ESCAPE_OR_CODE, (_, ticks?: string, code = "") =>
    ticks ? hide(ticks) + literal(code) + hide(ticks) : HIDDEN + LITERAL,
  );
  return (
    maskTables(escaped)
      .replace(FOOTNOTE, hide)
      .replace(DEFINITION, hide)
      .replace(TARGET, (target) => LINK_END + hide(target.slice(1)))
      .replace(LINK, hideBrackets)
      // A link's text may be an image.
      .replace(LINK, hideBrackets)
      .replace(AUTOLINK, (_, address: string) => HIDDEN + literal(address) + HIDDEN)
      .replace(LESS_THAN, LITERAL)
      .replace(/<!--[\s\S]*?(?:-->|$)|<[^<>]*>|[^<]+/g, (part, at: number) =>
        // The text after a tag does not start a line.
        part.startsWith("<") ? part : hideMarks((at ? LITERAL : "\n") + part).slice(1),
      )
  );
}

/** A table runs from the line above its delimiter row to the next blank line. A `|` elsewhere is text. */
function maskTables(markdown: string): string {
  if (!markdown.includes("|")) return markdown;
  let inTable = false;
  const maskLine = (line: string, at: number, lines: string[]): string => {
    if (DELIMITER_ROW.test(line)) return hide(line);
    inTable = line.trim() !== "" && (inTable || DELIMITER_ROW.test(lines[at + 1] ?? ""));
    return inTable ? line.replaceAll("|", BORDER) : line;
  };
  return markdown.split("\n").map(maskLine).join("\n");
}

const hideBrackets = (_: string, opening: string, text: string): string => hide(opening) + text + HIDDEN;

const hideMarks = (text: string): string => text.replace(RULE, hide).replace(BLOCK_MARKS, hide).replace(EMPHASIS, hide);
