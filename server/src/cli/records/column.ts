import { quote } from "../../api/errors.js";
import { ESCAPED_MARK, type Look, lookOf, readBoolean } from "./cells.js";
import { hasZone, readDate, readSerialDate, toUtc, zoneClock } from "./dates.js";
import { FileFault } from "./fault.js";
import { parseJson } from "./json-reader.js";
import { readNumber, SHORTENED, withoutCurrency } from "./numbers.js";
import { type Cell, Spelling } from "./spelling.js";
import type { ColumnType, DateOrder, DecimalMark, ReadOptions } from "./types.js";

/** What stands where a number or a date is missing. */
const PLACEHOLDER = /^(#[A-Z/0]+[!?]?|n\/?a|nan|null|none|-?inf(inity)?|[-–—?]+)$/i;
const DATE_HEADER =
  /(^|[\s_-])(date|datum|since|until|born|birthday|dob|created|updated)($|[\s_-])|(birth|start|end|due|order)date$/i;

const NO_ZONE = "has no time zone. Pass one, as in --time-zone UTC or --time-zone Europe/Paris";

/** One column: it sees every cell, settles on a type and a spelling, and then reads each cell by those. */
export class Column {
  readonly marks = new Spelling<DecimalMark>(["point", "comma"]);
  readonly orders = new Spelling<DateOrder>(["dmy", "mdy"]);
  private readonly seen = new Map<Look["kind"], Cell & { count: number }>();
  private readonly sums = { point: 0, comma: 0 };
  private placeholders = 0;
  private hasAmounts = false;
  private prices = 0;
  private firstPrice: Cell | undefined;
  private shortened: Cell | undefined;
  private dayNumbers = 0;
  /** For each short decimal so far, how it was spelled. */
  private readonly decimals = new Map<string, string>();
  /** Whether two cells differ only in their last zeros, as the versions 1.1 and 1.10 do. */
  private hasTwins = false;
  /** Whether a workbook stores every cell as something other than a number. */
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

  see(cell: Cell): void {
    const look = this.look(cell);
    const seen = this.seen.get(look.kind) ?? { ...cell, count: 0 };
    this.seen.set(look.kind, seen);
    seen.count++;
    if (/^[1-5]\d{4}([.,]\d+)?$/.test(cell.text)) this.dayNumbers++;
    else if (withoutCurrency(cell.text) !== cell.text && readNumber(withoutCurrency(cell.text))) {
      this.prices++;
      this.firstPrice ??= cell;
    } else if (SHORTENED.test(cell.text) || Math.abs(cell.stored?.number ?? 0) >= 1e15) this.shortened ??= cell;
    this.isStoredAsText &&= !!cell.stored && cell.stored.number === undefined;
    if (look.kind === "date") {
      this.orders.see(cell, look.readings.days);
      if (hasZone(look.readings.clock)) this.hasZones = true;
      else if (look.readings.clock) this.firstLocalTime ??= cell;
    } else if (look.kind === "number") {
      this.seeDecimal(cell.text);
      const { point = 0, comma = 0 } = look.readings;
      this.marks.see(cell, look.readings);
      this.sums.point += point;
      this.sums.comma += comma;
      this.hasAmounts ||= /\D/.test(cell.text);
    } else if (PLACEHOLDER.test(cell.text)) this.placeholders++;
  }

  /** Whether the text is the sum of the numbers seen, of which there are several. */
  addsUpTo(text: string): boolean {
    if ((this.seen.get("number")?.count ?? 0) < 2) return false;
    return Object.entries(readNumber(text) ?? {}).some(
      ([mark, total]) => total !== 0 && Math.abs(total - this.sums[mark as DecimalMark]) < 0.005,
    );
  }

  /** Stops at a column that a spreadsheet's cell format may have disguised: prices as text, dates as numbers, codes cut short. */
  checkDisguise(): void {
    const [[kind, cell] = [], other] = this.seen;
    if (this.type || !cell) return;
    const total = [...this.seen.values()].reduce((sum, { count }) => sum + count, -this.placeholders);
    if (this.shortened)
      throw this.fault(
        this.shortened,
        `may be a long code whose last digits the spreadsheet dropped. ${this.shortened.stored ? "Enter it as text" : "Format the column as a number and save it again"}, or pass ${this.flag("number")}`,
      );
    if (this.firstPrice && this.prices * 2 > total)
      throw this.fault(
        this.firstPrice,
        `has a currency sign. Pass ${this.flag("number")} to drop it, or ${this.flag("text")}`,
      );
    if (kind === "number" && !other && this.dayNumbers === cell.count && DATE_HEADER.test(this.name))
      throw this.fault(cell, `may be a spreadsheet's day number. Pass ${this.flag("date")} or ${this.flag("number")}`);
  }

  /** Local times would sort wrongly among times in UTC. */
  checkZones(): void {
    if (this.holdsDates && this.hasZones && this.firstLocalTime && !this.options.timeZone)
      throw this.fault(this.firstLocalTime, NO_ZONE);
  }

  settleType(): void {
    this.type ??= this.inferType();
  }

  /** `elsewhere` is what the file's other columns agree on. */
  settleSpelling(elsewhere: { mark?: DecimalMark; order?: DateOrder }): void {
    const { decimal, dateOrder, timeZone } = this.options;
    const fault = (cell: Cell, problem: string) => this.fault(cell, problem);
    if (this.holdsNumbers) this.mark = decimal ?? this.marks.settle("--decimal", elsewhere.mark, fault);
    if (this.holdsDates) this.order = dateOrder ?? this.orders.settle("--date-order", elsewhere.order, fault);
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
      throw this.fault(cell, `cannot be read as JSON: ${(error as Error).message}`);
    }
  }

  /** It does not repeat the cell. */
  doubtPassword(at: number): FileFault {
    return new FileFault(
      `row ${at}, column ${quote(this.name)}: the password has a space at one end, or an accent apart from its letter. Pass ${this.flag("verbatim")} to keep that, or ${this.flag("text")} to tidy it`,
    );
  }

  private seeDecimal(text: string): void {
    if (this.type || this.hasTwins || !/^\d{1,6}[.,]\d{1,4}$/.test(text)) return;
    const shortest = text.replace(/0+$/, "");
    this.hasTwins = (this.decimals.get(shortest) ?? text) !== text;
    this.decimals.set(shortest, text);
  }

  private look({ text, stored }: Cell): Look {
    if (stored?.number !== undefined)
      return { kind: "number", readings: { point: stored.number, comma: stored.number } };
    if (this.type === undefined || this.holdsDates) return lookOf(text, this.options);
    const readings = this.holdsNumbers ? readNumber(withoutCurrency(text)) : undefined;
    return readings ? { kind: "number", readings } : { kind: "text" };
  }

  /** One stray cell must not quietly turn a column of numbers into text. */
  private inferType(): ColumnType {
    const count = (kind: Look["kind"]) => this.seen.get(kind)?.count ?? 0;
    if (count("code") && !this.hasAmounts && !count("date")) return "text";
    const kind = (["number", "date", "boolean"] as const).reduce((a, b) => (count(b) > count(a) ? b : a));
    if (kind === "number" && (this.hasTwins || this.isStoredAsText)) return "text";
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
      throw this.fault(cell, "has no century. Pass the earliest year that may be meant, as in --first-year 1950");
    const staysLocal = this.type === "date" && !(date.clock && this.instantsOf);
    if (hasZone(date.clock)) return keepsOffset ? day + date.clock : toUtc(day + date.clock);
    if (staysLocal) return day + date.clock;
    if (!this.instantsOf) throw this.fault(cell, NO_ZONE);
    const [instant, other] = this.instantsOf(day + (date.clock || "T00:00:00"));
    if (instant && !other) return instant;
    const cause = other ? "comes twice" : "does not exist";
    throw this.fault(
      cell,
      `${cause} in ${this.options.timeZone}, as the clocks change. Add its offset, such as +01:00`,
    );
  }

  private refuse(cell: Cell, wanted: string): never {
    const flags = `${this.flag("text")} to keep the column as text, --empty ${quote(cell.text)} to leave such cells out, or --skip-rows ${cell.at}`;
    throw this.fault(cell, `is not ${wanted}. Mend it, or pass ${flags}`);
  }

  private flag(type: ColumnType): string {
    return `--type ${quote(`${this.name}=${type}`)}`;
  }

  private fault({ at, text }: Cell, problem: string): FileFault {
    return new FileFault(`row ${at}, column ${quote(this.name)}: ${quote(text)} ${problem}`);
  }
}
