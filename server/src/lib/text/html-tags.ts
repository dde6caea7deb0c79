import { type Token, Tokenizer, TokenizerMode } from "parse5";

export type Attributes = Map<string, string>;

export interface TagReader {
  open(name: string, attributes: Attributes): void;
  close(name: string): void;
  /** Gets the text between the tags, in pieces, with its character references decoded. */
  text?(characters: string): void;
}

/** The elements that hold text and no tags. <noscript> is not one, as no script is run. */
const TEXT_MODES = new Map<string, Tokenizer["state"]>([
  ["script", TokenizerMode.SCRIPT_DATA],
  ["plaintext", TokenizerMode.PLAINTEXT],
  ...["title", "textarea"].map((name) => [name, TokenizerMode.RCDATA] as const),
  ...["style", "xmp", "iframe", "noembed", "noframes"].map((name) => [name, TokenizerMode.RAWTEXT] as const),
]);

/** Reads a page's tags, but for those of its templates. No tree is built: that takes time by the square of its depth. */
export function readTags(html: string, isXml: boolean, reader: TagReader): void {
  let templates = 0;
  let drawings = 0;
  const ignore = () => {};
  function onText({ chars }: Token.CharacterToken) {
    if (!templates) reader.text?.(chars);
  }
  const tokenizer: Tokenizer = new Tokenizer(
    {},
    {
      onStartTag({ tagName, attrs, selfClosing }) {
        const attributes = new Map(attrs.map(({ name, value }) => [name, value]));
        if (!templates) reader.open(tagName, attributes);
        if (selfClosing && (isXml || drawings || tagName === "svg")) return;
        if (tagName === "svg") drawings++;
        // A shadow root is shown.
        if (tagName === "template" && (templates || !attributes.has("shadowrootmode"))) templates++;
        tokenizer.state = TEXT_MODES.get(tagName) ?? tokenizer.state;
      },
      onEndTag({ tagName }) {
        if (!templates) reader.close(tagName);
        if (tagName === "svg" && drawings) drawings--;
        if (tagName === "template" && templates) templates--;
      },
      onComment: ignore,
      onDoctype: ignore,
      onEof: ignore,
      onCharacter: onText,
      onNullCharacter: ignore,
      onWhitespaceCharacter: onText,
    },
  );
  // This makes a CDATA section text.
  tokenizer.inForeignNode = isXml;
  tokenizer.write(html, true);
}
