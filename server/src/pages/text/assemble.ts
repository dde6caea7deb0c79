// The one place where guarded text is escaped: when the page is whole, and each piece's context is known.
import { templateFault } from "../faults.js";
import { ESCAPES, entity, unicodeEscape } from "./flags.js";
import { type Context, HtmlState } from "./html-state.js";
import { ScriptState } from "./script-state.js";
import { isMarkup, type Piece, type Place, slices, type Text } from "./text.js";

const SAFE_SCHEMES = ["http", "https", "mailto", "tel"];
const SCRIPT_END = "</script";
const HARMLESS_LINK = "about:invalid";
/** A link that has not shown within so many characters whether it has a scheme is unsafe. */
const LINK_START = 4096;
/** What a script's reader is given for guarded text, which neither starts nor ends a string. */
const OPERAND = "0";

interface Writer {
  addMarkup(text: string): void;
  addGuarded(piece: Piece): void;
  finish(): string;
}

/** `pause` lets other calls run, and is told how much has been written. */
export async function assemble(
  text: Text,
  mimeType: string,
  pause: (size: number) => Promise<void> | undefined,
): Promise<string> {
  const isEscaped = (piece: Piece) => piece.guard && (!isMarkup(piece) || piece.html);
  const output = { text: "" };
  const writer = text.some(isEscaped) ? writerFor(mimeType, output) : plainWriter(output);
  for (const piece of slices(text)) {
    if (isEscaped(piece)) writer.addGuarded(piece);
    else writer.addMarkup(piece.text);
    const waiting = pause(output.text.length);
    if (waiting) await waiting;
  }
  return writer.finish();
}

function writerFor(mimeType: string, output: { text: string }): Writer {
  const type = (mimeType.split(";")[0] as string).trim().toLowerCase();
  if (type === "text/plain") return plainWriter(output);
  if (type === "text/csv") return csvWriter(output);
  if (type === "text/css") return plainWriter(output, inStyle);
  if (/(javascript|json)$/.test(type)) return scriptWriter(output, type.endsWith("json"));
  // A type that is not known is taken for markup, which is the safer mistake.
  return htmlWriter(output, type.endsWith("xml"));
}

const flagged = (piece: Piece) => (piece.html ? ESCAPES[piece.html](piece.text) : piece.text);

function plainWriter(output: { text: string }, write = flagged): Writer {
  const addMarkup = (text: string) => {
    output.text += text;
  };
  return { addMarkup, addGuarded: (piece) => addMarkup(write(piece)), finish: () => output.text };
}

function csvWriter(output: { text: string }): Writer {
  let isQuoted = false;
  /** An unquoted cell is held back until it is whole, as quotes must go around all of it. */
  let cell = "";
  let needsQuotes = false;
  function endCell(): void {
    output.text += needsQuotes ? `"${cell.replaceAll('"', '""')}"` : cell;
    [cell, needsQuotes] = ["", false];
  }
  return {
    finish() {
      endCell();
      return output.text;
    },
    addMarkup(text) {
      for (const [part] of text.matchAll(/[",;\t\r\n]|[^",;\t\r\n]+/g)) {
        if (part === '"') isQuoted = !isQuoted;
        if (isQuoted || !/[,;\t\r\n]/.test(part)) cell += part;
        else {
          endCell();
          output.text += part;
        }
      }
    },
    addGuarded(piece) {
      const text = flagged(piece);
      // A spreadsheet would run it.
      const isFormula =
        /^"?\s*$/.test(cell.slice(0, 100)) && /^\s*[=+\-@]/.test(text) && !/^[+-]?[\d.]{1,100}$/.test(text);
      cell += (isFormula ? "'" : "") + (isQuoted ? text.replaceAll('"', '""') : text);
      needsQuotes ||= !isQuoted && /[",;\t\r\n]/.test(text);
    },
  };
}

function scriptWriter(output: { text: string }, isJson: boolean): Writer {
  const state = new ScriptState();
  return {
    finish: () => output.text,
    addMarkup(text) {
      state.read(text);
      output.text += text;
    },
    addGuarded(piece) {
      output.text += isJson && state.isInString && !piece.encoded ? ESCAPES.j(piece.text) : inScript(piece, state);
      state.read(OPERAND);
    },
  };
}

function htmlWriter(output: { text: string }, isXml: boolean): Writer {
  const state = new HtmlState(isXml);
  /** A link that guarded text is part of, held back from that text on until it is whole. */
  let link: { before: string; rest: string } | undefined;

  /** Guarded text that is refused if its tag turns out to be one that the browser obeys. */
  let doubtful: { piece: Piece; tagNumber: number } | undefined;

  /** The end of the page so far. */
  let tail = "";
  /** Guarded text has left an unquoted value empty, so that the next attribute would be taken for it. */
  let lacksValue = false;

  function write(text: string): void {
    tail = (tail + text.slice(-SCRIPT_END.length)).slice(-SCRIPT_END.length);
    if (link) link.rest += text;
    else output.text += text;
  }
  function endLink(): void {
    if (link) output.text += hasUnsafeScheme(link) ? (link.before ? "" : HARMLESS_LINK) : onSameHost(link);
    link = undefined;
  }
  function addMarkup(given: string): void {
    const text = lacksValue && /^\s/.test(given) ? `""${given}` : given;
    if (text) lacksValue = false;
    for (let at = 0; at < text.length; ) {
      const end = state.read(text, at);
      write(text.slice(at, end));
      if (end < text.length) endLink();
      if (state.isObeyed && doubtful?.tagNumber === state.tagNumber) throw obeyedRefusal(doubtful.piece);
      at = end;
    }
  }
  return {
    addMarkup,
    addGuarded(piece) {
      const { context } = state;
      if (context.kind === "attribute" && context.holds === "link") link ??= { before: state.valueStart, rest: "" };
      if (context.kind === "attribute" && state.mayBeObeyed && !isOnePart(piece))
        doubtful = { piece, tagNumber: state.tagNumber };
      let escaped = inContext(piece, context);
      // After the author's "<", it could spell the script's end tag or a comment's start.
      if (context.kind === "script" && context.script.isInString && /<(\/[a-z]*|!-?)?$/i.test(tail))
        escaped = escaped.replace(/^[a-z/!\s-]/i, unicodeEscape);
      lacksValue = !escaped && state.awaitsValue;
      // Escaped text changes no state, but its start may be a value's.
      if (context.kind === "script") context.script.read(OPERAND);
      else if (context.kind === "attribute" && escaped)
        state.read(context.holds === "script" ? OPERAND : escaped.slice(0, 64), 0);
      write(context.kind === "script" && state.isForeign ? escaped.replace(/[&\]]/g, unicodeEscape) : escaped);
    },
    finish() {
      endLink();
      return output.text;
    },
  };
}

/** After the author's "/", a second slash would name another host. */
function onSameHost({ before, rest }: { before: string; rest: string }): string {
  if (before !== "/") return rest;
  const skipped = /\s+|&#(?:9|10|13);/y;
  let start = 0;
  while (skipped.test(rest)) start = skipped.lastIndex;
  const slash = /^(?:[/\\]|&#(?:47|92);)/.exec(rest.slice(start));
  return slash ? `%2F${rest.slice(start + slash[0].length)}` : rest;
}

/** Whether the text after the author's start gives the link a scheme that could run something. */
function hasUnsafeScheme({ before, rest }: { before: string; rest: string }): boolean {
  if (/[:/?#]/.test(before)) return false;
  // Browsers skip controls and spaces here, and an unquoted value has its colon as an entity.
  const decoded = rest
    .slice(0, LINK_START)
    .replace(/&#(\d{1,7});/g, (_, code) => String.fromCharCode(Number(code)))
    .replace(/[^!-\uffff]/g, "");
  if (rest.length > LINK_START && /^[a-z\d+.-]*(&#?\d*)?$/i.test(decoded)) return true;
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(before + decoded)?.[1];
  return scheme !== undefined && !SAFE_SCHEMES.includes(scheme.toLowerCase());
}

function refusal(piece: Piece, where: string, advice: string) {
  return templateFault(piece.guard as Place, `text from outside the templates cannot stand ${where}; ${advice}`);
}

const obeyedRefusal = (piece: Piece) =>
  refusal(piece, "in an attribute that the browser obeys", "use /q for one part of a URL, or /raw if you trust it");

const isOnePart = ({ encoded, text }: Piece) => encoded === "query" && !/[/:@]/.test(text);

function inContext(piece: Piece, context: Context): string {
  if (context.kind === "body") return piece.html ? flagged(piece) : piece.text.replace(/[&<>"']/g, entity);
  if (context.kind === "script") return inScript(piece, context.script);
  if (context.kind === "style") return inStyle(piece);
  if (context.kind !== "attribute") throw refusal(piece, "inside a tag", "put it in an attribute's quoted value");
  const { holds, isQuoted, script } = context;
  if (!isQuoted && !piece.html && !piece.encoded)
    throw refusal(piece, "in an unquoted attribute", "put quotes around it");
  if (holds === "code" && !isOnePart(piece)) throw obeyedRefusal(piece);
  let { text } = piece;
  // A javascript: link is percent-decoded before it runs.
  if (holds === "script") text = inScript(piece, script).replaceAll("%", "\\u0025");
  if (holds === "style") text = inStyle(piece);
  if (!isQuoted) return text.replace(/[^\w%.-]/gu, entity);
  return (piece.html === "f" ? ESCAPES.f(text) : text.replace(/[&<>"]/g, entity)).replaceAll("'", "&#39;");
}

function inScript(piece: Piece, script: ScriptState): string {
  if (piece.encoded !== "script" && piece.encoded !== "query")
    throw refusal(piece, "in a script without a flag", "use /j, within quotes");
  // If this is no string after all, nothing can be called or assigned without these.
  if (script.isInString) return script.isUnsure ? piece.text.replace(/[()=;/[\]{}]/g, unicodeEscape) : piece.text;
  if (/^(-?\d+(\.\d+)?|true|false|null)$/.test(piece.text)) return piece.text;
  throw refusal(piece, "in a script outside a string, unless it is a number", "put quotes around it");
}

/** A colour, a length or a name passes; anything else is written as CSS escapes. */
function inStyle(piece: Piece): string {
  return piece.text.replace(/[^\w #%.,/-]/gu, (character) => `\\${character.codePointAt(0)?.toString(16)} `);
}
