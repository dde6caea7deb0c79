import { flagged, type Output, type Writer } from "./writer.js";

/** So much of a cell tells whether anything but a quote and spaces stands in it yet. */
const CELL_START = 100;

const doubleQuotes = (text: string) => text.replaceAll('"', '""');

/** `doubled` is its text as it would stand between quotes. */
const newCell = () => ({ start: "", text: "", doubled: "", needsQuotes: false });

export function csvWriter(output: Output): Writer {
  let isQuoted = false;
  /** It is held back until it is whole, as quotes must go around all of it. */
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
    finish() {
      endCell();
      return output.text;
    },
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
      const text = flagged(piece);
      // A spreadsheet would run it.
      const isFormula = /^"?\s*$/.test(cell.start) && /^\s*[=+\-@]/.test(text) && !/^[+-]?[\d.]{1,100}$/.test(text);
      add((isFormula ? "'" : "") + (isQuoted ? doubleQuotes(text) : text));
      cell.needsQuotes ||= !isQuoted && /[",;\t\r\n]/.test(text);
    },
  };
}
