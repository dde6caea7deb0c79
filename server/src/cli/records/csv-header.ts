import { quote } from "../../api/errors.js";
import { cleanCell, ESCAPED_MARK, TEXT_MARK } from "./cells.js";
import { Column } from "./column.js";
import { isExport } from "./csv-layout.js";
import type { Row } from "./csv-rows.js";
import { FileError } from "./file-error.js";
import { BUILT_IN, type BuiltIn, type Expectation, type ReadOptions } from "./types.js";

export interface Heading {
  column: Column;
  builtIn: BuiltIn | undefined;
  /** If this is set, a cell that trimming would change stops the import. */
  asksToTrim?: boolean;
}

/** Returns the headings by position. A column without a name has no heading. */
export function readHeader(header: Row, options: ReadOptions, expect: Expectation): (Heading | undefined)[] {
  const exact = isExport(header);
  const texts = header.cells.map((cell) => cleanCell(cell).replace(/\s+/g, " "));
  const types = new Map(options.type?.map(([name, type]) => [positionOf(name, texts), type]));
  const taken = new Map<string, number>();
  return texts.map((text, position) => {
    const given = types.get(position);
    if (given === "skip") return { column: new Column(text, given, options), builtIn: undefined };
    if (!text) return undefined;
    const builtIn = BUILT_IN.find((name) => name === text);
    const written = exact ? markedName(header.cells[position]?.trimStart() ?? "", header.at, options) : undefined;
    // An export says what its cells are, and its rows may be of several collections.
    const expected = builtIn || exact ? undefined : expect(text);
    const name = written ?? expected?.name ?? text;
    const key = builtIn ?? `field ${name}`;
    if (taken.has(key)) {
      throw new FileError(
        `row ${header.at}: columns ${taken.get(key)} and ${position + 1} are both named ${quote(name)}. Rename one, leave one out with --type ${position + 1}=skip, or name another header with --header-row N`,
      );
    }
    taken.set(key, position + 1);
    const type = builtIn ? (builtIn.endsWith("time") ? "time" : "text") : (given ?? expected?.type);
    return { column: new Column(name, type, options), builtIn, asksToTrim: expected?.isPassword && !given };
  });
}

/** Returns the name in an export's header cell, if the cell starts with a mark. */
function markedName(text: string, at: number, options: ReadOptions): string | undefined {
  if (text.startsWith(`${ESCAPED_MARK}"`)) return String(new Column(text, "json", options).readJson({ at, text }));
  return text.startsWith(TEXT_MARK) ? text.slice(1) : undefined;
}

function positionOf(name: string, texts: string[]): number {
  const found = [
    texts.indexOf(name),
    texts.findIndex((text) => text.toLowerCase() === name.toLowerCase()),
    /^\d+$/.test(name) ? Number(name) - 1 : -1,
  ].find((position) => position >= 0 && position < texts.length);
  if (found === undefined) throw new FileError(`--type names ${quote(name)}, but the columns are ${quote(texts)}`);
  return found;
}
