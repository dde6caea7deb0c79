import { quote } from "../../api/errors.js";
import { type CellShape, ESCAPED_MARK, readBoolean, shapeOf } from "./cells.js";
import { type Cell, ConventionDetector } from "./convention.js";
import { hasZone, readDate, readSerialDate, toUtc, zoneClock } from "./dates.js";
import { FileError } from "./file-error.js";
import { parseJson } from "./json-reader.js";
import { readNumber, SHORTENED, withoutCurrency } from "./numbers.js";
import type { ColumnType, DateOrder, DecimalMark, ReadOptions } from "./types.js";

/** These texts stand for a missing number or date. */
const PLACEHOLDER = /^(#[A-Z/0]+[!?]?|n\/?a|nan|null|none|-?inf(inity)?|[-–—?]+)$/i;
const DATE_HEADER =
  /(^|[\s_-])(date|datum|since|until|born|birthday|dob|created|updated)($|[\s_-])|(birth|start|end|due|order)date$/i;

const NO_ZONE = "has no time zone. Pass one, as in --time-zone UTC or --time-zone Europe/Paris";

/**
 * Infers a column's type in two passes. The first pass observes every cell, and then settles on a type, a decimal mark
 * and a date order. The second pass reads each cell accordingly. An ambiguous column is an error that names a flag.
 */
export class Column {
  readonly marks = new ConventionDetector<DecimalMark>(["point", "comma"]);
  readonly orders = new ConventionDetector<DateOrder>(["dmy", "mdy"]);
  private readonly seen = new Map<CellShape["kind"], Cell & { count: number }>();
  private readonly sums = { point: 0, comma: 0 };
  private placeholders = 0;
  private hasAmounts = false;
  private prices = 0;
  private firstPrice: Cell | undefined;
  private shortened: Cell | undefined;
  private dayNumbers = 0;
  /** This map holds the spelling of each short decimal that has been seen. */
  private readonly decimals = new Map<string, string>();
  /** This is set if two cells differ only in their trailing zeros, as the versions 1.1 and 1.10 do. */
  private hasVersionLikeCells = false;
  /** This stays set while every cell comes from a workbook that does not store it as a number. */
  private isStoredAsText = true;
  private hasZones = false;
  private firstLocalTime: Cell | undefined;
  private mark: DecimalMark = "point";
  private order: DateOrder = "dmy";
  private instantsOf: ReturnType<typeof zoneClock> | undefined;

  constructor(
    readonly name: string,
    public type: ColumnType | undefined,
    private readonly options: ReadOptions,
  ) {}

  observe(cell: Cell): void {
    const shape = this.shape(cell);
    const seen = this.seen.get(shape.kind) ?? { ...cell, count: 0 };
    this.seen.set(shape.kind, seen);
    seen.count++;
    if (/^[1-5]\d{4}([.,]\d+)?$/.test(cell.text)) this.dayNumbers++;
    else if (withoutCurrency(cell.text) !== cell.text && readNumber(withoutCurrency(cell.text))) {
      this.prices++;
      this.firstPrice ??= cell;
    } else if (SHORTENED.test(cell.text) || Math.abs(cell.stored?.number ?? 0) >= 1e15) this.shortened ??= cell;
    this.isStoredAsText &&= !!cell.stored && cell.stored.number === undefined;
    if (shape.kind === "date") {
      this.orders.observe(cell, shape.readings.days);
      if (hasZone(shape.readings.clock)) this.hasZones = true;
      else if (shape.readings.clock) this.firstLocalTime ??= cell;
    } else if (shape.kind === "number") {
      this.seeDecimal(cell.text);
      const { point = 0, comma = 0 } = shape.readings;
      this.marks.observe(cell, shape.readings);
      this.sums.point += point;
      this.sums.comma += comma;
      this.hasAmounts ||= /\D/.test(cell.text);
    } else if (PLACEHOLDER.test(cell.text)) this.placeholders++;
  }

  /** Returns whether the text is the sum of the numbers seen so far. There must be at least two of them. */
  addsUpTo(text: string): boolean {
    if ((this.seen.get("number")?.count ?? 0) < 2) return false;
    return Object.entries(readNumber(text) ?? {}).some(
      ([mark, total]) => total !== 0 && Math.abs(total - this.sums[mark as DecimalMark]) < 0.005,
    );
  }

  /** Throws if a spreadsheet's cell format may have turned prices into text or dates into numbers, or truncated codes. */
  checkCellFormats(): void {
    const [[kind, cell] = [], other] = this.seen;
    if (this.type || !cell) return;
    const total = [...this.seen.values()].reduce((sum, { count }) => sum + count, -this.placeholders);
    if (this.shortened)
      throw this.error(
        this.shortened,
        `may be a long code whose last digits the spreadsheet dropped. ${this.shortened.stored ? "Enter it as text" : "Format the column as a number and save it again"}, or pass ${this.flag("number")}`,
      );
    if (this.firstPrice && this.prices * 2 > total)
      throw this.error(
        this.firstPrice,
        `has a currency sign. Pass ${this.flag("number")} to drop it, or ${this.flag("text")}`,
      );
    if (kind === "number" && !other && this.dayNumbers === cell.count && DATE_HEADER.test(this.name))
      throw this.error(cell, `may be a spreadsheet's day number. Pass ${this.flag("date")} or ${this.flag("number")}`);
  }

  /** Local times would sort wrongly among times in UTC. */
  checkZones(): void {
    if (this.holdsDates && this.hasZones && this.firstLocalTime && !this.options.timeZone)
      throw this.error(this.firstLocalTime, NO_ZONE);
  }

  settleType(): void {
    this.type ??= this.inferType();
  }

  /** `elsewhere` is what the file's other columns agree on. */
  settleConventions(elsewhere: { mark?: DecimalMark; order?: DateOrder }): void {
    const { decimal, dateOrder, timeZone } = this.options;
    const error = (cell: Cell, problem: string) => this.error(cell, problem);
    if (this.holdsNumbers) this.mark = decimal ?? this.marks.settle("--decimal", elsewhere.mark, error);
    if (this.holdsDates) this.order = dateOrder ?? this.orders.settle("--date-order", elsewhere.order, error);
    if (this.holdsDates && timeZone) this.instantsOf = zoneClock(timeZone);
  }

  get holdsNumbers(): boolean {
    return this.type === "number" || this.type === "integer";
  }

  get holdsDates(): boolean {
    return this.type === "date" || this.type === "time";
  }

  /** `keepsOffset` is for an export, whose times come back as they were stored. */
  read(cell: Cell, { keepsOffset }: { keepsOffset: boolean }): unknown {
    if (this.holdsDates) return this.readTime(cell, keepsOffset);
    if (this.type === "json") return this.readJson(cell);
    if (this.type === "boolean") return readBoolean(cell.text) ?? this.refuse(cell, "true or false");
    if (!this.holdsNumbers) return cell.text;
    const number = cell.stored?.number ?? readNumber(withoutCurrency(cell.text))?.[this.mark];
    if (number === undefined) return this.refuse(cell, `a number with a decimal ${this.mark}, of up to 15 digits`);
    return this.type === "integer" && !Number.isSafeInteger(number) ? this.refuse(cell, "a whole number") : number;
  }

  readJson(cell: Cell): unknown {
    try {
      return parseJson(cell.text.startsWith(ESCAPED_MARK) ? cell.text.slice(ESCAPED_MARK.length) : cell.text);
    } catch (error) {
      throw this.error(cell, `cannot be read as JSON: ${(error as Error).message}`);
    }
  }

  /** The message leaves out the cell, which is a password. */
  paddedPasswordError(at: number): FileError {
    return new FileError(
      `row ${at}, column ${quote(this.name)}: the password has a space at one end, or an accent apart from its letter. Pass ${this.flag("verbatim")} to keep that, or ${this.flag("text")} to trim and normalize it`,
    );
  }

  private seeDecimal(text: string): void {
    if (this.type || this.hasVersionLikeCells || !/^\d{1,6}[.,]\d{1,4}$/.test(text)) return;
    const shortest = text.replace(/0+$/, "");
    this.hasVersionLikeCells = (this.decimals.get(shortest) ?? text) !== text;
    this.decimals.set(shortest, text);
  }

  private shape({ text, stored }: Cell): CellShape {
    if (stored?.number !== undefined)
      return { kind: "number", readings: { point: stored.number, comma: stored.number } };
    if (this.type === undefined || this.holdsDates) return shapeOf(text, this.options);
    const readings = this.holdsNumbers ? readNumber(withoutCurrency(text)) : undefined;
    return readings ? { kind: "number", readings } : { kind: "text" };
  }

  /** One stray cell must not quietly turn a column of numbers into text. */
  private inferType(): ColumnType {
    const count = (kind: CellShape["kind"]) => this.seen.get(kind)?.count ?? 0;
    if (count("code") && !this.hasAmounts && !count("date")) return "text";
    const kind = (["number", "date", "boolean"] as const).reduce((a, b) => (count(b) > count(a) ? b : a));
    if (kind === "number" && (this.hasVersionLikeCells || this.isStoredAsText)) return "text";
    const strays = [...this.seen].filter(([other]) => other !== kind).map(([, stray]) => stray);
    const [stray] = strays;
    if (!count(kind) || strays.reduce((sum, { count }) => sum + count, -this.placeholders) > count(kind)) return "text";
    if (!stray) return kind;
    const example = this.seen.get(kind) as Cell;
    return this.refuse(stray, `a ${kind}, as ${quote(example.text)} in row ${example.at} is`);
  }

  private readTime(cell: Cell, keepsOffset: boolean): string {
    const { firstYear, dateOrder } = this.options;
    const date = readDate(cell.text, firstYear, dateOrder) ?? readSerialDate(cell.text);
    const day = date?.days[this.order];
    if (!day) return this.refuse(cell, date ? `a date in the order ${this.order}` : "a date");
    if (date.hasShortYear && firstYear === undefined)
      throw this.error(cell, "has no century. Pass the earliest year that may be meant, as in --first-year 1950");
    const staysLocal = this.type === "date" && !(date.clock && this.instantsOf);
    if (hasZone(date.clock)) return keepsOffset ? day + date.clock : toUtc(day + date.clock);
    if (staysLocal) return day + date.clock;
    if (!this.instantsOf) throw this.error(cell, NO_ZONE);
    const [instant, other] = this.instantsOf(day + (date.clock || "T00:00:00"));
    if (instant && !other) return instant;
    const cause = other ? "comes twice" : "does not exist";
    throw this.error(
      cell,
      `${cause} in ${this.options.timeZone}, as the clocks change. Add its offset, such as +01:00`,
    );
  }

  private refuse(cell: Cell, wanted: string): never {
    const flags = `${this.flag("text")} to keep the column as text, --empty ${quote(cell.text)} to leave such cells out, or --skip-rows ${cell.at}`;
    throw this.error(cell, `is not ${wanted}. Fix it, or pass ${flags}`);
  }

  private flag(type: ColumnType): string {
    return `--type ${quote(`${this.name}=${type}`)}`;
  }

  private error({ at, text }: Cell, problem: string): FileError {
    return new FileError(`row ${at}, column ${quote(this.name)}: ${quote(text)} ${problem}`);
  }
}
