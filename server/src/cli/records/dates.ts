import type { DateOrder } from "./types.js";

/** These are the months in English, German, French, Spanish, Italian, Dutch and Portuguese. */
const MONTHS = [
  "jan|january|januar|januari|janv|janvier|janeiro|jän|jänner|ene|enero|gen|gennaio",
  "feb|february|februar|februari|févr|février|febrero|febbraio|fev|fevereiro",
  "mar|march|mär|märz|mrz|mars|marzo|março|mrt|maart",
  "apr|april|aprile|avr|avril|abr|abril",
  "may|mai|mayo|maio|mag|maggio|mei",
  "jun|june|juni|juin|junio|junho|giu|giugno",
  "jul|july|juli|juil|juillet|julio|julho|lug|luglio",
  "aug|august|augustus|août|ago|agosto",
  "sep|sept|september|septembre|septiembre|set|settembre|setembro",
  "oct|october|octobre|octubre|okt|oktober|ott|ottobre|out|outubro",
  "nov|november|novembre|noviembre|novembro",
  "dec|december|déc|décembre|dez|dezember|dezembro|dic|diciembre|dicembre",
].map((names) => names.split("|"));

const CLOCK =
  /(?:T|,? +(?:at )?)(\d\d?):([0-5]\d)(?::([0-5]\d)([.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/i;
/** Finland and Denmark write times with dots. */
const DOTTED_CLOCK = /(?<=\d )\d\d?(\.\d\d){1,2}$/;
const WEEKDAY = /^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? /i;
const YEAR_FIRST = /^(\d{4})(?:([-/]|\. ?)(\d\d?)\2(\d\d?)\.?|年(\d\d?)月(\d\d?)日)$/;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)(?:(?<=\d{4})\.)?$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|er|\.)?[ /-](?:de )?(\p{L}+)\.?,?[ /-](?:de )?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}+)\.?[ -](\d\d?)(?:st|nd|rd|th)?,?[ -](\d{4})$/u;

export interface DateReadings {
  /** This holds the day, such as "2024-01-31", for each order in which the text is a valid date. */
  days: Partial<Record<DateOrder, string>>;
  hasShortYear: boolean;
  /** This is the time of day, such as "T12:00:00", with its zone if it has one. It is empty for a date without a time. */
  clock: string;
}

const twoDigits = (number: number | string) => String(number).padStart(2, "0");

export function readDate(cell: string, firstYear = 2000, given?: DateOrder): DateReadings | undefined {
  if (cell.length < 6 || cell.length > 80) return undefined;
  const text = cell
    .replace(/\s/g, " ")
    .replace(WEEKDAY, "")
    .replace(DOTTED_CLOCK, (clock) => clock.replaceAll(".", ":"));
  const time = CLOCK.exec(text);
  const clock = time ? readClock(time) : "";
  if (clock === undefined) return undefined;

  const readings: DateReadings = { days: {}, hasShortYear: false, clock };
  for (const [order, [year = "", month = "", day = ""]] of splitDay(text.slice(0, time?.index), given)) {
    const fullYear = year.length === 4 ? year : firstYear + ((Number(year) - (firstYear % 100) + 100) % 100);
    const iso = `${fullYear}-${twoDigits(month)}-${twoDigits(day)}`;
    if (new Date(`${iso}T00:00:00Z`).toJSON()?.slice(0, 10) !== iso) continue;
    readings.hasShortYear = year.length < 4;
    Object.assign(readings.days, order ? { [order]: iso } : { dmy: iso, mdy: iso, ymd: iso });
  }
  return Object.keys(readings.days).length ? readings : undefined;
}

/** Returns year, month and day for each order that the spelling allows. The order is undefined if it does not matter. */
function splitDay(text: string, given?: DateOrder): [DateOrder | undefined, (string | undefined)[]][] {
  const month = (name = "") => String(MONTHS.findIndex((names) => names.includes(name.toLowerCase())) + 1);
  const iso = YEAR_FIRST.exec(text);
  if (iso) return [[undefined, [iso[1], iso[3] ?? iso[5], iso[4] ?? iso[6]]]];
  const dayFirst = DAY_THEN_NAME.exec(text);
  if (dayFirst) return [[undefined, [dayFirst[3], month(dayFirst[2]), dayFirst[1]]]];
  const nameFirst = NAME_THEN_DAY.exec(text);
  if (nameFirst) return [[undefined, [nameFirst[3], month(nameFirst[1]), nameFirst[2]]]];

  const [, first, separator, second, last = ""] = YEAR_LAST.exec(text) ?? [];
  // "1.2.10" is a version.
  if (!separator || (separator !== "/" && last.length === 2 && text.length < 8)) return [];
  if (given === "ymd" && last.length === 2) return [["ymd", [first, second, last]]];
  // Those who write dates with points put the day first.
  if (separator.startsWith(".") && !given) return [["dmy", [last, second, first]]];
  return [
    ["dmy", [last, second, first]],
    ["mdy", [last, first, second]],
  ];
}

function readClock([, hours, minutes, seconds = "00", fraction = "", half, zone = ""]: string[]): string | undefined {
  if (Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}` : zone && "Z";
  return `T${twoDigits(hour)}:${minutes}:${seconds}${fraction.replace(",", ".")}${offset}`;
}

/** Reads a spreadsheet's serial day number, which is what a date becomes in a cell that has lost its format. */
export function readSerialDate(cell: string): DateReadings | undefined {
  if (!/^[1-9]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  const seconds = Math.round(Number(cell.replace(",", ".")) * 86_400);
  const iso = new Date(Date.UTC(1899, 11, 30) + seconds * 1000).toISOString();
  return readDate(iso.slice(0, cell.length > 5 ? 19 : 10));
}

export const hasZone = (clock: string): boolean => /[Z+-]/.test(clock);

/** Every time with a zone is stored in the form of `toISOString`, so that times sort as text. */
export const toUtc = (time: string): string => new Date(time).toISOString();

/** Returns a function that finds the instants of a local time. Where the clocks change, there may be none or two. */
export function zoneClock(timeZone: string): (local: string) => string[] {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  function offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(time)) ?? [];
    return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
  return (local) => {
    const shown = Date.parse(`${local.slice(0, 19)}Z`);
    return [...new Set([offsetAt(shown - 86_400_000), offsetAt(shown + 86_400_000)])]
      .filter((offset) => offsetAt(shown - offset) === offset)
      .map((offset) => new Date(Date.parse(`${local}Z`) - offset).toISOString());
  };
}
