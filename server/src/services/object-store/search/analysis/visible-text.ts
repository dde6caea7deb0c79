// Finds the text that a reader sees in HTML or Markdown. This runs in the main process, so it uses a tokenizer that
// builds no tree and takes linear time.
import { Tokenizer } from "htmlparser2";
import { INLINE_ELEMENTS } from "../../../../lib/text/inline-elements.js";
import { MappedText } from "./mapped-text.js";
import { HIDDEN, maskMarkdown } from "./markdown.js";

export type TextFormat = "plain" | "markdown" | "html";

const HIDDEN_ELEMENTS = new Set(["script", "style", "template", "iframe", "noembed", "noframes"]);
const SHOWN = new RegExp(`[^${HIDDEN}]+`, "g");
const ignore = () => {};

export function visibleText(source: string, format: TextFormat): MappedText {
  const visible = new MappedText();
  if (format === "plain") {
    visible.append(source, 0, source.length);
    return visible;
  }
  const html = format === "markdown" ? maskMarkdown(source) : source;
  let hiddenBy: string | undefined;
  const onTag = (start: number, end: number): string => {
    const name = html.slice(start, end).toLowerCase();
    if (!hiddenBy && !INLINE_ELEMENTS.has(name)) visible.append(" ", start, end);
    return name;
  };
  const tokenizer = new Tokenizer(
    {},
    {
      ontext(start, end) {
        // The tokenizer reports a tag that the text breaks off as text that starts at -1.
        if (hiddenBy || start < 0) return;
        for (const { 0: run, index } of html.slice(start, end).matchAll(SHOWN)) {
          const [from, to] = [start + index, start + index + run.length];
          visible.append(source.slice(from, to), from, to);
        }
      },
      ontextentity(codePoint, end) {
        if (!hiddenBy) visible.append(String.fromCodePoint(codePoint), html.lastIndexOf("&", end - 1), end);
      },
      onopentagname(start, end) {
        const name = onTag(start, end);
        if (HIDDEN_ELEMENTS.has(name)) hiddenBy ??= name;
      },
      onclosetag(start, end) {
        if (onTag(start, end) === hiddenBy) hiddenBy = undefined;
      },
      onattribdata: ignore,
      onattribentity: ignore,
      onattribend: ignore,
      onattribname: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return visible;
}
