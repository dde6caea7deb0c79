/** Follows a script far enough to tell whether it is inside a string. */
export class ScriptState {
  /** What will end the string or the comment at hand. */
  private end = "";
  private previous = "";

  get isInString(): boolean {
    return this.end !== "" && "'\"`".includes(this.end) && this.previous !== "\\";
  }

  read(text: string): void {
    for (const character of text) {
      const { end, previous } = this;
      const pair = previous + character;
      this.previous = character;
      if (!end) {
        if ("'\"`".includes(character)) this.end = character;
        else if (pair === "//" || pair === "/*") [this.end, this.previous] = [pair === "//" ? "\n" : "*/", ""];
      } else if (previous === "\\" && end !== "\n" && end !== "*/") this.previous = "";
      // A quote in a regular expression opens no string, and misleads only up to the end of its line.
      else if (character === end || pair === end || (character === "\n" && "'\"".includes(end)))
        [this.end, this.previous] = ["", ""];
    }
  }
}
