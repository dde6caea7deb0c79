import { quote } from "../../../api/errors.js";
import { countCodePoints } from "../../../lib/text/code-points.js";
import { checkLength, fault } from "../faults.js";
import type { Call, PageObject } from "../run/call.js";
import { derived, plain, sizeOf, type Text, trusted } from "../text/text.js";
import { shortString, wholeNumber } from "./parts/arguments.js";
import { showBranch } from "./parts/branch.js";
import { trimmed } from "./parts/pieces.js";
import { type Needs, needsOf, shareWidth, wrap } from "./parts/table-layout.js";

const LONGEST_FORMAT = 200;
const LONGEST_CELL = 20_000;
const LONGEST_SYMBOL = 8;
const WIDEST = 10_000;
/** What a row or a cell costs besides its text. */
const OVERHEAD = 64;

interface Column extends Needs {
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

/** Those that are started and not yet rendered, the innermost last. */
const openTables = (call: Call) => call.render.once(MODES, (): Table[] => []);

function current(call: Call): Table {
  const table = openTables(call).at(-1);
  if (!table) throw fault('there is no table; start one with mode="start"');
  return table;
}

function hold(call: Call, table: Table, size: number): void {
  table.held += size;
  call.render.hold(size);
}

function start(call: Call): Text {
  const given = call.required("format", shortString(call, "format", LONGEST_FORMAT));
  const format = Array.from(given.matchAll(/(\d{0,4})([lrLR])|./gs), ([part, width, letter]): Column | string => {
    if (part === "|" || part === " ") return part;
    if (!letter) throw fault(`format must be made of l, r, L, R, widths, "|" and spaces, not ${quote(given)}`);
    const size = Number(width) || 1;
    return { least: size, most: size, isFixed: Number(width) > 0, atRight: /r/i.test(letter), atBottom: letter < "a" };
  });
  const table = { format, columns: format.filter((part) => typeof part !== "string"), rows: [], held: 0 };
  hold(call, table, OVERHEAD * format.length);
  openTables(call).push(table);
  return [];
}

function ruler(call: Call): Text {
  const table = current(call);
  hold(call, table, OVERHEAD);
  table.rows.push({ symbol: derived(shortString(call, "symbol", LONGEST_SYMBOL) ?? "-", call.args.get("symbol")) });
  return [];
}

async function addRow(call: Call): Promise<Text> {
  const table = current(call);
  const prefixes = [...new Set([...call.args.keys()].flatMap((key) => /^cell\.\w+\./.exec(key) ?? []))].sort();
  if (prefixes.length !== table.columns.length)
    throw fault(`the row has ${prefixes.length} cells, but the format has ${table.columns.length} columns`);
  const cells: Text[] = [];
  for (const [index, column] of table.columns.entries()) {
    await call.render.pause();
    const cell = trimmed(await showBranch(call, prefixes[index] as string));
    const text = checkLength(plain(cell), "a cell", LONGEST_CELL);
    hold(call, table, sizeOf(cell) + OVERHEAD);
    cells.push(cell);
    if (column.isFixed) continue;
    const { least, most } = needsOf(text);
    [column.least, column.most] = [Math.max(column.least, least), Math.max(column.most, most)];
  }
  table.rows.push({ cells });
  return [];
}

async function draw(call: Call): Promise<Text> {
  const { format, columns, rows, held } = current(call);
  openTables(call).pop();
  const { render } = call;
  const room = (wholeNumber(call, "width", 0, WIDEST) || 75) - (format.length - columns.length);
  const widths = new Map(shareWidth(columns, room).map((width, index) => [columns[index], width]));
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
      output.addAuthors("\n");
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
      output.addAuthors("\n");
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
