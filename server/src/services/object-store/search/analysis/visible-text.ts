// Finds the text that a reader sees in HTML or Markdown. This runs in the main process, so it uses a tokenizer that
// builds no tree and takes linear time.
import { Tokenizer } from "htmlparser2";
import { INLINE_ELEMENTS } from "../../../../lib/text/inline-elements.js";
import { ALWAYS_HIDDEN, HiddenElement, VOID_ELEMENTS } from "./hidden-element.js";
import { MappedText } from "./mapped-text.js";
import { BORDER, HIDDEN, maskMarkdown } from "./markdown.js";

export type TextFormat = "plain" | "markdown" | "html";

const SHOWN = new RegExp(`[^${HIDDEN}${BORDER}]+|${BORDER}`, "g");
const ignore = () => {};

export function visibleText(source: string, format: TextFormat): MappedText {
  const visible = new MappedText();
  if (format === "plain") {
    visible.append(source, 0, source.length);
    return visible;
  }
  const html = format === "markdown" ? maskMarkdown(source) : source;
  let hiddenBy: HiddenElement | undefined;
  let [tag, attribute] = ["", ""];
  /** The value of the current tag's `hidden` attribute, if it has one. */
  let hidden: string | undefined;
  const nameAt = (start: number, end: number) => html.slice(start, end).toLowerCase();
  const separate = (name: string, start: number, end: number) => {
    if (!hiddenBy && !INLINE_ELEMENTS.has(name)) visible.append(" ", start, end);
  };
  const tokenizer = new Tokenizer(
    {},
    {
      ontext(start, end) {
        // The tokenizer reports a tag that the text breaks off as text that starts at -1.
        if (hiddenBy || start < 0) return;
        for (const { 0: run, index } of html.slice(start, end).matchAll(SHOWN)) {
          const [from, to] = [start + index, start + index + run.length];
          visible.append(run === BORDER ? " " : source.slice(from, to), from, to);
        }
      },
      ontextentity(codePoint, end) {
        if (!hiddenBy) visible.append(String.fromCodePoint(codePoint), html.lastIndexOf("&", end - 1), end);
      },
      onopentagname(start, end) {
        [tag, hidden] = [nameAt(start, end), undefined];
        if (hiddenBy?.endsAtStartTag(tag)) hiddenBy = undefined;
        separate(tag, start, end);
        if (ALWAYS_HIDDEN.has(tag)) hiddenBy ??= new HiddenElement(tag);
      },
      onattribname(start, end) {
        attribute = nameAt(start, end);
        if (attribute === "hidden") hidden = "";
      },
      onattribdata(start, end) {
        if (attribute === "hidden") hidden += nameAt(start, end);
      },
      onopentagend() {
        // A browser's own search finds and shows the text of "until-found".
        if (hidden === undefined || hidden === "until-found" || VOID_ELEMENTS.has(tag)) return;
        hiddenBy ??= new HiddenElement(tag);
      },
      onclosetag(start, end) {
        const name = nameAt(start, end);
        if (hiddenBy?.endsAtEndTag(name)) hiddenBy = undefined;
        separate(name, start, end);
      },
      onattribentity: ignore,
      onattribend: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return visible;
}
