import { quote } from "../../../api/errors.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { checkLength, invalidTag } from "../errors.js";
import type { Call, PageObject } from "../run/call.js";
import { derived, plain, sizeOf, type Text, trusted } from "../text/text.js";
import { shortString, wholeNumber } from "./helpers/arguments.js";
import { showBranch } from "./helpers/branch.js";
import { trimmed } from "./helpers/pieces.js";
import { shareWidth, type WidthRange, widthRangeOf, wrap } from "./helpers/table-layout.js";

const MAX_FORMAT_LENGTH = 200;
const MAX_CELL_LENGTH = 20_000;
const MAX_SYMBOL_LENGTH = 8;
const MAX_WIDTH = 10_000;
/** A row or a cell is counted as this much memory besides its text. */
const OVERHEAD = 64;

interface Column extends WidthRange {
  isFixed: boolean;
  atRight: boolean;
  atBottom: boolean;
}

interface Table {
  /** A string is a bar or a space between columns. */
  format: (Column | string)[];
  columns: Column[];
  rows: ({ cells: Text[] } | { symbol: Text })[];
  held: number;
}

const MODES: Record<string, PageObject> = { start, head: addRow, row: addRow, ruler, rule: ruler, render: draw };

export const textTable: PageObject = (call) => call.mode(MODES, "row")(call);
textTable.usage = { modes: MODES, branch: /^cell\.\w+\./ };

/** Returns the tables that are started and not yet rendered, the innermost last. */
const openTables = (call: Call) => call.render.once(MODES, (): Table[] => []);

function current(call: Call): Table {
  const table = openTables(call).at(-1);
  if (!table) throw invalidTag('there is no table; start one with mode="start"');
  return table;
}

function hold(call: Call, table: Table, size: number): void {
  table.held += size;
  call.render.hold(size);
}

function start(call: Call): Text {
  const input = call.required("format", shortString(call, "format", MAX_FORMAT_LENGTH));
  const format = Array.from(input.matchAll(/(\d{0,4})([lrLR])|./gs), ([part, width, letter]): Column | string => {
    if (part === "|" || part === " ") return part;
    if (!letter) throw invalidTag(`format must be made of l, r, L, R, widths, "|" and spaces, not ${quote(input)}`);
    const size = Number(width) || 1;
    return { min: size, max: size, isFixed: Number(width) > 0, atRight: /r/i.test(letter), atBottom: letter < "a" };
  });
  const table = { format, columns: format.filter((part) => typeof part !== "string"), rows: [], held: 0 };
  hold(call, table, OVERHEAD * format.length);
  openTables(call).push(table);
  return [];
}

function ruler(call: Call): Text {
  const table = current(call);
  hold(call, table, OVERHEAD);
  table.rows.push({ symbol: derived(shortString(call, "symbol", MAX_SYMBOL_LENGTH) ?? "-", call.args.get("symbol")) });
  return [];
}

async function addRow(call: Call): Promise<Text> {
  const table = current(call);
  const prefixes = [...new Set([...call.args.keys()].flatMap((key) => /^cell\.\w+\./.exec(key) ?? []))].sort();
  if (prefixes.length !== table.columns.length)
    throw invalidTag(`the row has ${prefixes.length} cells, but the format has ${table.columns.length} columns`);
  const cells: Text[] = [];
  for (const [index, column] of table.columns.entries()) {
    await call.render.pause();
    const cell = trimmed(await showBranch(call, prefixes[index] as string));
    const text = checkLength(plain(cell), "a cell", MAX_CELL_LENGTH);
    hold(call, table, sizeOf(cell) + OVERHEAD);
    cells.push(cell);
    if (column.isFixed) continue;
    const { min, max } = widthRangeOf(text);
    [column.min, column.max] = [Math.max(column.min, min), Math.max(column.max, max)];
  }
  table.rows.push({ cells });
  return [];
}

async function draw(call: Call): Promise<Text> {
  const { format, columns, rows, held } = current(call);
  openTables(call).pop();
  const { render } = call;
  const available = (wholeNumber(call, "width", 0, MAX_WIDTH) || 75) - (format.length - columns.length);
  const widths = new Map(shareWidth(columns, available).map((width, index) => [columns[index], width]));
  const widthOf = (column: Column) => widths.get(column) as number;
  const output = render.builder();
  for (const row of rows) {
    await render.pause();
    if ("symbol" in row) {
      const symbol = plain(row.symbol);
      const crossing = symbol === "-" ? "+" : symbol === " " ? "|" : symbol;
      for (const part of format) {
        const text = part === "|" ? crossing : symbol.repeat(typeof part === "string" ? 1 : widthOf(part));
        output.add(derived(text, row.symbol));
      }
      output.addTrusted("\n");
      continue;
    }
    const lines = new Map<Column, Text[]>();
    for (const [index, column] of columns.entries()) {
      await render.pause();
      lines.set(column, wrap(row.cells[index] as Text, widthOf(column)));
    }
    const height = Math.max(0, ...Array.from(lines.values(), ({ length }) => length));
    for (let index = 0; index < height; index++) {
      await render.pause();
      for (const part of format)
        output.add(
          typeof part === "string" ? trusted(part) : padded(part, lines.get(part) ?? [], index, height, widthOf(part)),
        );
      output.addTrusted("\n");
    }
  }
  render.hold(-held);
  return output.finish();
}

function padded({ atRight, atBottom }: Column, lines: Text[], index: number, height: number, width: number): Text {
  const line = lines[atBottom ? index - height + lines.length : index] ?? [];
  const padding = trusted(" ".repeat(Math.max(width - countCodePoints(plain(line)), 0)));
  return atRight ? [...padding, ...line] : [...line, ...padding];
}
