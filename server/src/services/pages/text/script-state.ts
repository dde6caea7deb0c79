const QUOTES = "'\"`";
/** After these, a slash starts a regular expression and is no division. */
const BEFORE_PATTERN = /(^|[(,=:[!&|?{;+\-*%<>~^]|\b(return|typeof|case|in|of|void|else))$/;

/** This is read in place of guarded text, which neither starts nor ends a string. */
export const OPERAND = "0";

/** Follows a script far enough to tell whether it is inside a string. */
export class ScriptState {
  /** This is set for the rest of a line after a slash that may be a division or start a regular expression. */
  isUnsure = false;
  /** This delimiter will end the current string, comment, regular expression or character class. */
  private end = "";
  private previous = "";
  /** These are the last characters of code, without white space. */
  private code = "";
  /** For each open `${`, this counts the braces that are open within it. */
  private readonly braces: number[] = [];

  get isInString(): boolean {
    return (
      this.end !== "" &&
      QUOTES.includes(this.end) &&
      this.previous !== "\\" &&
      !(this.end === "`" && this.previous === "$")
    );
  }

  read(text: string): void {
    for (const character of text) {
      const pair = this.previous + character;
      this.previous = character;
      if (character === "\n") this.isUnsure = false;
      if (this.end) this.readWithin(character, pair);
      else this.readCode(character, pair);
    }
  }

  private readCode(character: string, pair: string): void {
    if (pair === "//" || pair === "/*") {
      this.code = this.code.slice(0, -1);
      this.enter(pair === "//" ? "\n" : "*/");
      return;
    }
    if (pair.length > 1 && pair.startsWith("/")) {
      const before = this.code.slice(0, -1);
      this.isUnsure ||= /[)}]$/.test(before);
      if (BEFORE_PATTERN.test(before)) {
        this.end = "/";
        this.readWithin(character, character);
        return;
      }
    }
    if (character > " ") this.code = (this.code + character).slice(-8);
    if (QUOTES.includes(character)) this.enter(character);
    else if (this.braces.length && (character === "{" || character === "}")) {
      const open = (this.braces.pop() as number) + (character === "{" ? 1 : -1);
      if (open < 0) this.enter("`");
      else this.braces.push(open);
    }
  }

  private readWithin(character: string, pair: string): void {
    const { end } = this;
    const isComment = end === "\n" || end === "*/";
    if (!isComment && pair.length > 1 && pair.startsWith("\\")) this.previous = "";
    else if (end === "`" && pair === "${") {
      this.braces.push(0);
      this.code = "{";
      this.enter("");
    } else if (end === "/" && character === "[") this.enter("]");
    else if (character === end || pair === end) {
      if (!isComment) this.code = "0";
      this.enter(end === "]" ? "/" : "");
    } else if (character === "\n" && end !== "`" && !isComment) this.enter("");
  }

  private enter(end: string): void {
    this.end = end;
    this.previous = "";
  }
}
