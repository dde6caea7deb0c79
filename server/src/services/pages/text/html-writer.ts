import { escapeHtml } from "../../../lib/text/escape-html.js";
import { ESCAPES, entity, unicodeEscape } from "./flags.js";
import { type Context, HtmlState } from "./html-state.js";
import { type Link, safeRest } from "./links.js";
import { OPERAND } from "./script-state.js";
import type { Piece } from "./text.js";
import { inScript, inStyle, type Output, unsafeText, type Writer, withHtmlFlag } from "./writer.js";

const SCRIPT_END = "</script";

export function htmlWriter(output: Output, isXml: boolean): Writer {
  const state = new HtmlState(isXml);
  /** A link that holds guarded text is buffered from that text on, until it is complete. */
  let link: Link | undefined;

  /** This guarded text is refused if its tag turns out to be a directive to the browser. */
  let pendingCheck: { piece: Piece; tagNumber: number } | undefined;

  /** These are the last characters of the page so far. */
  let tail = "";
  /** Guarded text has left an unquoted value empty, so that the next attribute would be taken for it. */
  let lacksValue = false;

  function write(text: string): void {
    tail = (tail + text.slice(-SCRIPT_END.length)).slice(-SCRIPT_END.length);
    if (link) link.rest += text;
    else output.text += text;
  }
  function endLink(): void {
    if (link) output.text += safeRest(link);
    link = undefined;
  }
  function addMarkup(input: string): void {
    const text = lacksValue && /^\s/.test(input) ? `""${input}` : input;
    if (text) lacksValue = false;
    for (let at = 0; at < text.length; ) {
      const end = state.read(text, at);
      write(text.slice(at, end));
      if (end < text.length) endLink();
      if (state.isDirective && pendingCheck?.tagNumber === state.tagNumber) throw unsafeDirective(pendingCheck.piece);
      at = end;
    }
  }
  return {
    addMarkup,
    addGuarded(piece) {
      const { context } = state;
      if (context.kind === "attribute" && context.holds === "link") link ??= { before: state.valueStart, rest: "" };
      if (context.kind === "attribute" && state.mayBeDirective && !isOnePart(piece))
        pendingCheck = { piece, tagNumber: state.tagNumber };
      let escaped = inContext(piece, context);
      // After the author's "<", the text could spell the script's end tag or a comment's start.
      if (context.kind === "script" && context.script.isInString && /<(\/[a-z]*|!-?)?$/i.test(tail))
        escaped = escaped.replace(/^[a-z/!\s-]/i, unicodeEscape);
      lacksValue = !escaped && state.awaitsValue;
      // Escaped text changes no state, except that it may start an attribute's value.
      if (context.kind === "script") context.script.read(OPERAND);
      else if (context.kind === "attribute" && escaped)
        state.read(context.holds === "script" ? OPERAND : escaped.slice(0, 64), 0);
      write(context.kind === "script" && state.isForeign ? escaped.replace(/[&\]]/g, unicodeEscape) : escaped);
    },
    flush: endLink,
  };
}

const unsafeDirective = (piece: Piece) =>
  unsafeText(piece, "in an attribute that the browser obeys", "use /q for one part of a URL, or /raw if you trust it");

const isOnePart = ({ encoded, text }: Piece) => encoded === "query" && !/[/:@]/.test(text);

function inContext(piece: Piece, context: Context): string {
  if (context.kind === "body") return piece.html ? withHtmlFlag(piece) : escapeHtml(piece.text);
  if (context.kind === "script") return inScript(piece, context.script);
  if (context.kind === "style") return inStyle(piece);
  if (context.kind !== "attribute") throw unsafeText(piece, "inside a tag", "put it in an attribute's quoted value");
  const { holds, isQuoted, script } = context;
  if (!isQuoted && !piece.html && !piece.encoded)
    throw unsafeText(piece, "in an unquoted attribute", "put quotes around it");
  if (holds === "code" && !isOnePart(piece)) throw unsafeDirective(piece);
  let { text } = piece;
  // A javascript: link is percent-decoded before it runs.
  if (holds === "script") text = inScript(piece, script).replaceAll("%", "\\u0025");
  if (holds === "style") text = inStyle(piece);
  if (!isQuoted) return text.replace(/[^\w%.-]/gu, entity);
  return (piece.html === "f" ? ESCAPES.f(text) : text.replace(/[&<>"]/g, entity)).replaceAll("'", "&#39;");
}
