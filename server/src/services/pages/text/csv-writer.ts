import { type Output, type Writer, withHtmlFlag } from "./writer.js";

/** This many characters tell whether a cell holds anything but a quote and spaces yet. */
const CELL_START = 100;

const doubleQuotes = (text: string) => text.replaceAll('"', '""');

/** `doubled` is the cell's text as it would stand between quotes. */
const newCell = () => ({ start: "", text: "", doubled: "", needsQuotes: false });

export function csvWriter(output: Output): Writer {
  let isQuoted = false;
  /** A cell is buffered until it is complete, as quotes must go around all of it. */
  let cell = newCell();
  function add(text: string): void {
    cell.start += text.slice(0, CELL_START - cell.start.length);
    cell.text += text;
    cell.doubled += doubleQuotes(text);
  }
  function endCell(): void {
    output.text += cell.needsQuotes ? `"${cell.doubled}"` : cell.text;
    cell = newCell();
  }
  return {
    flush: endCell,
    addMarkup(text) {
      for (const [part] of text.matchAll(/[",;\t\r\n]|[^",;\t\r\n]+/g)) {
        if (part === '"') isQuoted = !isQuoted;
        if (isQuoted || !/[,;\t\r\n]/.test(part)) add(part);
        else {
          endCell();
          output.text += part;
        }
      }
    },
    addGuarded(piece) {
      const text = withHtmlFlag(piece);
      // A spreadsheet would run such a cell as a formula.
      const isFormula = /^"?\s*$/.test(cell.start) && /^\s*[=+\-@]/.test(text) && !/^[+-]?[\d.]{1,100}$/.test(text);
      add((isFormula ? "'" : "") + (isQuoted ? doubleQuotes(text) : text));
      cell.needsQuotes ||= !isQuoted && /[",;\t\r\n]/.test(text);
    },
  };
}
