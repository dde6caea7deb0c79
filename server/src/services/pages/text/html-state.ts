import { ScriptState } from "./script-state.js";

type State =
  "body" | "tagStart" | "tagName" | "inTag" | "name" | "afterName" | "beforeValue" | "value" | "comment" | "rawText";

/** A context says where in the markup the next character of a page would land. */
export type Context =
  | { kind: "body" | "markup" | "style" }
  | { kind: "script"; script: ScriptState }
  | { kind: "attribute"; holds: "text" | "link" | "script" | "style" | "code"; isQuoted: boolean; script: ScriptState };

const RAW_TEXT = /^(script|style|textarea|title|xmp|iframe|noembed|noframes)$/;
const LINKS = /^(href|src|action|formaction|poster|cite|background|data|ping|manifest|longdesc|codebase|.*:href)$/;
/** The links of these elements are run or applied, and not only shown. */
const LOADERS = /^(script|base|embed|object)$/;
/** This much of a name, or of a link's start, is enough to classify it. */
const MAX_NAME_LENGTH = 64;
const SPACE = /[ \t\n\f\r]/;

/** Follows a page's markup as a browser's tokenizer does. */
export class HtmlState {
  private state: State = "body";
  private tag = "";
  private isEndTag = false;
  private name = "";
  private quote = "";
  /** The current tag is a directive: an attribute makes the browser apply its `content` or load its `href`. */
  isDirective = false;
  /** This number changes with each tag. */
  tagNumber = 0;
  /** This holds the start of the attribute's value, or the last characters of a comment or of raw text. */
  private seen = "";
  private script = new ScriptState();
  /** This counts the open `svg` and `math` elements. */
  private foreignDepth = 0;
  private isSelfClosing = false;

  constructor(private readonly isXml: boolean) {}

  /** By XML's rules, any tag can close itself, and a script's entities are decoded. */
  get isForeign(): boolean {
    return this.isXml || this.foreignDepth > 0;
  }

  /** Returns the start of the current attribute's value, in lower case and without spaces. */
  get valueStart(): string {
    return this.seen;
  }

  /** Tells whether `isDirective` matters for the current attribute. A later attribute of the tag may still set it. */
  get mayBeDirective(): boolean {
    return (this.tag === "meta" && this.name === "content") || (this.tag === "link" && this.name === "href");
  }

  get awaitsValue(): boolean {
    return this.state === "beforeValue";
  }

  get context(): Context {
    const { state, tag, name } = this;
    if (state === "rawText" && tag === "script") return { kind: "script", script: this.script };
    if (state === "rawText" && tag === "style") return { kind: "style" };
    if (state === "rawText" && /<\/?[a-z]*$/.test(this.seen)) return { kind: "markup" };
    if (state === "body" || state === "comment" || state === "rawText") return { kind: "body" };
    if (state !== "value" && state !== "beforeValue") return { kind: "markup" };
    let holds: "text" | "link" | "script" | "style" | "code" = "text";
    if (name.startsWith("on") || (LINKS.test(name) && /^javascript:/i.test(this.seen))) holds = "script";
    else if (name === "srcdoc" || name === "http-equiv" || (tag === "link" && name === "rel")) holds = "code";
    else if (LINKS.test(name)) holds = LOADERS.test(tag) ? "code" : "link";
    else if (/^(set|animate)$/.test(tag) && /^(to|from|by|values|attributename)$/.test(name)) holds = "code";
    else if (name === "style") holds = "style";
    return {
      kind: "attribute",
      holds,
      isQuoted: state === "value" && this.quote !== "",
      script: this.script,
    };
  }

  /** Reads `text` from `start`, and returns how far: it stops before the character that ends an attribute's value. */
  read(text: string, start: number): number {
    for (let at = start; at < text.length; at++) {
      if (this.state === "body") at = text.indexOf("<", at);
      if (at < 0) break;
      const character = text.charAt(at);
      if (
        this.state === "value" &&
        (this.quote ? character === this.quote : character === ">" || SPACE.test(character))
      ) {
        this.state = "inTag";
        this.isDirective ||=
          this.name === "http-equiv" ||
          (this.tag === "link" && this.name === "rel" && /stylesheet|preload/.test(this.seen));
        return at;
      }
      this.step(character);
    }
    return text.length;
  }

  private step(character: string): void {
    const add = (name: string) => (name.length < MAX_NAME_LENGTH ? name + character.toLowerCase() : name);
    switch (this.state) {
      case "body":
        [this.state, this.tag, this.isEndTag, this.isDirective] = ["tagStart", "", false, false];
        this.tagNumber++;
        break;
      case "tagStart":
        if (character === "/" && !this.isEndTag) this.isEndTag = true;
        else if (/[a-z!?]/i.test(character)) [this.state, this.tag] = ["tagName", character.toLowerCase()];
        else if (character !== "<") this.state = "body";
        break;
      case "tagName":
        if (character === ">" || character === "/" || SPACE.test(character)) this.between(character);
        else this.tag = add(this.tag);
        // What a conditional comment holds is markup, to the browsers and mail programs that it is for.
        if (this.tag === "!--") [this.state, this.seen] = ["comment", "--"];
        if (this.tag === "![cdata[") this.state = "body";
        break;
      case "name":
      case "afterName":
        if (character === "=") {
          [this.state, this.seen, this.script] = ["beforeValue", "", new ScriptState()];
        } else if (SPACE.test(character)) this.state = "afterName";
        else if (this.state === "name" && character !== ">" && character !== "/") this.name = add(this.name);
        else this.between(character);
        break;
      case "beforeValue":
        if (character === ">") this.between(character);
        else if (character === '"' || character === "'") [this.state, this.quote] = ["value", character];
        else if (!SPACE.test(character)) [this.state, this.quote, this.seen] = ["value", "", character];
        break;
      case "value":
        if (character > " ") this.seen = add(this.seen);
        if (this.name.startsWith("on") || this.seen.startsWith("javascript:")) this.script.read(character);
        break;
      case "comment":
        this.seen = (this.seen + character).slice(-4);
        if (this.seen === "--[" || /--!?>$/.test(this.seen)) this.state = "body";
        break;
      case "rawText":
        if (this.seen.endsWith(`</${this.tag}`) && (character === ">" || character === "/" || SPACE.test(character))) {
          this.isEndTag = true;
          this.between(character);
        }
        this.seen = (this.seen + character.toLowerCase()).slice(-12);
        if (this.tag === "script") this.script.read(character);
        break;
      default:
        this.between(character);
    }
  }

  /** Reads a character inside a tag, where an attribute may start. */
  private between(character: string): void {
    if (character === ">") this.endTag();
    else if (/[ \t\n\f\r/"']/.test(character)) this.state = "inTag";
    else [this.state, this.name] = ["name", character.toLowerCase()];
    this.isSelfClosing = character === "/";
  }

  private endTag(): void {
    const { tag, isEndTag, isSelfClosing } = this;
    if ((tag === "svg" || tag === "math") && !isSelfClosing)
      this.foreignDepth = Math.max(this.foreignDepth + (isEndTag ? -1 : 1), 0);
    const isRaw = this.isForeign ? !isSelfClosing && (tag === "script" || tag === "style") : RAW_TEXT.test(tag);
    [this.state, this.seen, this.script] = [isRaw && !isEndTag ? "rawText" : "body", "", new ScriptState()];
  }
}
