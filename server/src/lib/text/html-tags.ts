import { type Token, Tokenizer, TokenizerMode } from "parse5";

export type Attributes = Map<string, string>;

export interface TagReader {
  open(name: string, attributes: Attributes): void;
  close(name: string): void;
  /** Gets the text between the tags, in pieces, with its character references decoded. */
  text?(characters: string): void;
}

/** These elements hold text and no tags. <noscript> is not one of them, as no script is run. */
const TEXT_MODES = new Map<string, Tokenizer["state"]>([
  ["script", TokenizerMode.SCRIPT_DATA],
  ["plaintext", TokenizerMode.PLAINTEXT],
  ...["title", "textarea"].map((name) => [name, TokenizerMode.RCDATA] as const),
  ...["style", "xmp", "iframe", "noembed", "noframes"].map((name) => [name, TokenizerMode.RAWTEXT] as const),
]);

/**
 * Reads a document's tags, except those inside templates. It builds no tree, which would take time quadratic in the
 * depth.
 */
export function readTags(html: string, isXml: boolean, reader: TagReader): void {
  let templateDepth = 0;
  let svgDepth = 0;
  const ignore = () => {};
  function onText({ chars }: Token.CharacterToken) {
    if (!templateDepth) reader.text?.(chars);
  }
  const tokenizer: Tokenizer = new Tokenizer(
    {},
    {
      onStartTag({ tagName, attrs, selfClosing }) {
        const attributes = new Map(attrs.map(({ name, value }) => [name, value]));
        if (!templateDepth) reader.open(tagName, attributes);
        if (selfClosing && (isXml || svgDepth || tagName === "svg")) return;
        if (tagName === "svg") svgDepth++;
        // A shadow root is shown.
        if (tagName === "template" && (templateDepth || !attributes.has("shadowrootmode"))) templateDepth++;
        tokenizer.state = TEXT_MODES.get(tagName) ?? tokenizer.state;
      },
      onEndTag({ tagName }) {
        if (!templateDepth) reader.close(tagName);
        if (tagName === "svg" && svgDepth) svgDepth--;
        if (tagName === "template" && templateDepth) templateDepth--;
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
