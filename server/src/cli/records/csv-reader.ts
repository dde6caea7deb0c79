import { quote } from "../../api/errors.js";
import { cleanCell, isJsonCell, NO_RESULT, shapeOf, TEXT_MARK } from "./cells.js";
import { agreedConvention, type Cell } from "./convention.js";
import { type Heading, readHeader } from "./csv-header.js";
import { isExport, type TableLayout } from "./csv-layout.js";
import { countFilled, isFilled, type Row, showRow, untrimmed } from "./csv-rows.js";
import { FileError } from "./file-error.js";
import type { Expectation, FileRecord, ReadOptions, RecordFile } from "./types.js";

const TOTAL =
  /^((grand |sub-? ?)?total(s|e|es)?( général)?|sum|(zwischen|gesamt)?summe|gesamt(ergebnis)?|somme|suma|totaal|итого|всего|合計|合计)\s*:?$/i;

/** Each call yields a table's rows from the top. */
type Rows = () => AsyncIterable<Row> | Iterable<Row>;

/** Reads the rows of a CSV file or a sheet as records. */
export class Table implements RecordFile {
  readonly unit = "row";
  readonly notes: string[];
  private readonly headings: (Heading | undefined)[];
  private readonly leftOut: Set<number>;
  private readonly exact: boolean;
  private readonly names: string[];

  constructor(
    private readonly allRows: Rows,
    private readonly layout: TableLayout,
    private readonly options: ReadOptions,
    expect: Expectation,
  ) {
    this.headings = readHeader(layout.header, options, expect);
    this.leftOut = new Set(options.skipRows);
    this.exact = isExport(layout.header);
    this.names = layout.header.cells.map(cleanCell);
    this.notes = layout.above.map((row) => `Left out ${showRow(row)}, above the header.`);
  }

  /** Reads the table once, to learn what each column holds. Call it before `records`. */
  async survey(): Promise<this> {
    let pending: Row | undefined;
    let previous = this.layout.header;
    let allFull = true;
    const take = (row: Row, isLast: boolean) => {
      const isShort = row.cells.length <= this.headings.findLastIndex(Boolean);
      const isKept = this.options.keepRows?.includes(row.at);
      if (!isKept && this.mayBeTotals(row, isLast)) throw this.ambiguity(row, "may be a row of totals");
      const isNote = countFilled(row) === 1 && (isShort || (row.at > previous.at + 1 && this.names.length > 2));
      if (!isKept && isNote) throw this.ambiguity(row, "has one cell, and may be a note");
      if (!isKept && isLast && isShort && allFull && previous !== this.layout.header)
        throw this.ambiguity(row, "has fewer cells than all above it, so the file may be cut short");
      for (const [{ column }, cell] of this.cellsOf(row)) if (!this.isExact(cell)) column.observe(cell);
      allFull &&= !isShort;
      previous = row;
    };
    for await (const row of this.rows()) {
      if (pending) take(pending, false);
      pending = row;
    }
    if (pending) take(pending, true);
    this.settle();
    return this;
  }

  async *records(): AsyncIterable<FileRecord> {
    for await (const row of this.rows()) {
      const values: [string, unknown][] = [];
      const builtIns: FileRecord["builtIn"] = {};
      for (const [{ column, builtIn }, cell] of this.cellsOf(row)) {
        let value: unknown;
        if (!this.isExact(cell)) value = column.read(cell, { keepsOffset: this.exact });
        else value = cell.text.startsWith(TEXT_MARK) ? cell.text.slice(1) : column.readJson(cell);
        if (builtIn) builtIns[builtIn] = String(value);
        else values.push([column.name, value]);
      }
      yield { at: row.at, values: Object.fromEntries(values), builtIn: builtIns };
    }
  }

  private settle(): void {
    const columns = this.headings.flatMap((heading) => heading?.column ?? []);
    if (!this.exact) for (const column of columns) column.checkCellFormats();
    for (const column of columns) column.settleType();
    if (!this.exact) for (const column of columns) column.checkZones();
    const mark = agreedConvention(columns.filter((column) => column.holdsNumbers).map(({ marks }) => marks));
    const order = agreedConvention(columns.filter((column) => column.holdsDates).map(({ orders }) => orders));
    // Semicolons go with decimal commas. Where the file says otherwise, one column cannot speak for another.
    const isUsual = this.layout.delimiter !== (mark === "point" ? ";" : ",");
    for (const column of columns) column.settleConventions({ mark: isUsual ? mark : undefined, order });
    if (!this.exact) this.notes.push(`Columns: ${columns.map(({ name, type }) => `${name} (${type})`).join(", ")}.`);
  }

  private async *rows(): AsyncIterable<Row> {
    for await (const row of this.allRows()) {
      const isDelimiterLine = row.at === 1 && /^sep=.?$/i.test(row.cells[0] ?? "");
      if (row.at <= this.layout.header.at || this.leftOut.has(row.at) || isDelimiterLine) continue;
      // Files that were joined repeat their header.
      const isHeader = this.names.length > 1 && this.names.every((name, at) => cleanCell(row.cells[at] ?? "") === name);
      if (!isHeader || this.options.keepRows?.includes(row.at)) yield row;
    }
  }

  private *cellsOf(row: Row): Iterable<[Heading, Cell]> {
    const { at, cells } = row;
    let whole: string[] | undefined;
    for (const [position, cell] of cells.entries()) {
      let text = this.exact && /^\s*['[{]/.test(cell) ? cell.trimStart() : cleanCell(cell);
      const heading = this.headings[position];
      if (heading?.asksToTrim || heading?.column.type === "verbatim") {
        whole ??= untrimmed(row, this.layout.delimiter);
        if (heading.asksToTrim && whole[position] !== text) throw heading.column.paddedPasswordError(at);
        text = whole[position] ?? text;
      }
      if (!text || heading?.column.type === "skip" || this.options.empty?.includes(text)) continue;
      if (heading && row.numbers && text === NO_RESULT)
        throw new FileError(
          `row ${at}, column ${quote(heading.column.name)}: the formula has no saved result. Open the workbook in a spreadsheet and save it, or pass --skip-rows ${at}`,
        );
      if (heading) yield [heading, { at, text, stored: row.numbers && { number: row.numbers[position] } }];
      else {
        const remedy =
          position < this.headings.length
            ? `Name the column, or leave it out with --type ${position + 1}=skip`
            : `A cell that holds ${quote(this.layout.delimiter)} needs quotes; --delimiter and --header-row set another layout`;
        const header = `the header (row ${this.layout.header.at})`;
        throw new FileError(
          `row ${at}: ${quote(text)} is in column ${position + 1}, which ${header} does not name. ${remedy}`,
        );
      }
    }
  }

  private isExact({ text }: Cell): boolean {
    return this.exact && (text.startsWith(TEXT_MARK) || isJsonCell(text));
  }

  /** Returns whether the row is labelled as totals, or is the last one, has no label and adds up. */
  private mayBeTotals(row: Row, isLast: boolean): boolean {
    const [label = "", ...others] = row.cells.filter(isFilled).map(cleanCell);
    const isLabelled = TOTAL.test(label);
    if (!isLabelled && (!isLast || isFilled(row.cells[0]))) return false;
    const figures = isLabelled ? others : [label, ...others];
    if (!figures.length || figures.some((cell) => !/\d/.test(cell) || shapeOf(cell).kind === "date")) return false;
    return isLabelled || row.cells.some((cell, at) => this.headings[at]?.column.addsUpTo(cleanCell(cell)));
  }

  private ambiguity(row: Row, cause: string): FileError {
    return new FileError(`${showRow(row)} ${cause}. Pass --skip-rows ${row.at} or --keep-rows ${row.at}`);
  }
}
