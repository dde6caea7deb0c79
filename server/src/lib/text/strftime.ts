// Formats a time as strftime does in the C locale, with GNU's flags and widths.

const DAY_MS = 86_400_000;
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
const CODE = /%([-_0^]*)([1-9]\d?)?[EO]?(:z|.|$)/gsu;

interface Moment {
  instant: Date;
  /** The UTC fields of this date are what a clock in the zone shows. */
  clock: Date;
  offsetSeconds: number;
  zoneName(): string;
}

type Padded = [value: number, width: number, pad?: string];

/** Each code is either a shorthand for another format, or a function that returns text or a number to pad. */
const CODES: Record<string, string | ((clock: Date, moment: Moment) => string | Padded)> = {
  a: (clock) => String(DAYS[clock.getUTCDay()]).slice(0, 3),
  A: (clock) => String(DAYS[clock.getUTCDay()]),
  b: (clock) => String(MONTHS[clock.getUTCMonth()]).slice(0, 3),
  B: (clock) => String(MONTHS[clock.getUTCMonth()]),
  c: "%a %b %e %H:%M:%S %Y",
  C: (clock) => [Math.floor(clock.getUTCFullYear() / 100), 2],
  d: (clock) => [clock.getUTCDate(), 2],
  D: "%m/%d/%y",
  e: (clock) => [clock.getUTCDate(), 2, " "],
  F: "%Y-%m-%d",
  g: (clock) => [thursdayOf(clock).getUTCFullYear() % 100, 2],
  G: (clock) => [thursdayOf(clock).getUTCFullYear(), 1],
  h: "%b",
  H: (clock) => [clock.getUTCHours(), 2],
  I: (clock) => [clock.getUTCHours() % 12 || 12, 2],
  j: (clock) => [daysIntoYear(clock) + 1, 3],
  k: (clock) => [clock.getUTCHours(), 2, " "],
  l: (clock) => [clock.getUTCHours() % 12 || 12, 2, " "],
  m: (clock) => [clock.getUTCMonth() + 1, 2],
  M: (clock) => [clock.getUTCMinutes(), 2],
  n: "\n",
  p: (clock) => (clock.getUTCHours() < 12 ? "AM" : "PM"),
  P: (clock) => (clock.getUTCHours() < 12 ? "am" : "pm"),
  r: "%I:%M:%S %p",
  R: "%H:%M",
  s: (_, { instant }) => [Math.floor(instant.getTime() / 1000), 1],
  S: (clock) => [clock.getUTCSeconds(), 2],
  t: "\t",
  T: "%H:%M:%S",
  u: (clock) => [clock.getUTCDay() || 7, 1],
  U: (clock) => [Math.floor((daysIntoYear(clock) + 7 - clock.getUTCDay()) / 7), 2],
  V: (clock) => [Math.floor(daysIntoYear(thursdayOf(clock)) / 7) + 1, 2],
  w: (clock) => [clock.getUTCDay(), 1],
  W: (clock) => [Math.floor((daysIntoYear(clock) + 7 - daysSinceMonday(clock)) / 7), 2],
  x: "%m/%d/%y",
  X: "%H:%M:%S",
  y: (clock) => [clock.getUTCFullYear() % 100, 2],
  Y: (clock) => [clock.getUTCFullYear(), 1],
  z: (_, { offsetSeconds }) => offsetText(offsetSeconds, ""),
  ":z": (_, { offsetSeconds }) => offsetText(offsetSeconds, ":"),
  Z: (_, { zoneName }) => zoneName(),
  "%": () => "%",
};

interface TimeOptions {
  /** The zone's IANA name, such as Europe/Paris. The default is UTC. */
  zone?: string | undefined;
  /**
   * Creates the error for an unknown code or zone. `problem` continues a sentence that starts with the argument's name.
   */
  invalid(problem: string, argument: "format" | "zone"): Error;
}

/** `%Z` gives the zone's abbreviation in American English, or a name such as "GMT+1" if it has none. */
export function strftime(format: string, time: Date, options: TimeOptions): string {
  return expand(format, momentOf(time, options), options);
}

function expand(format: string, moment: Moment, options: TimeOptions): string {
  return format.replace(CODE, (match, flags: string, width: string | undefined, letter: string) => {
    const code = CODES[letter];
    if (!code)
      throw options.invalid(
        `has ${JSON.stringify(match)}, which is no time code; write %% for a percent sign`,
        "format",
      );
    const value = typeof code === "string" ? expand(code, moment, options) : code(moment.clock, moment);
    const [shown, ownWidth, ownPad = "0"] = typeof value === "string" ? [value, 0, " "] : value;
    const pad = { "-": "", _: " ", "0": "0" }[flags.replaceAll("^", "").slice(-1)] ?? ownPad;
    const text = String(shown).padStart(Number(width ?? ownWidth), pad);
    return flags.includes("^") ? text.toUpperCase() : text;
  });
}

function momentOf(instant: Date, { zone, invalid }: TimeOptions): Moment {
  if (!zone) return { instant, clock: instant, offsetSeconds: 0, zoneName: () => "UTC" };
  const nameAs = (timeZoneName: "longOffset" | "short") => {
    try {
      const parts = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName }).formatToParts(instant);
      return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
    } catch {
      throw invalid(
        `must be an IANA time zone, such as Europe/Paris, not ${JSON.stringify(zone.slice(0, 120))}`,
        "zone",
      );
    }
  };
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d+):(\d+)(?::(\d+))?/.exec(nameAs("longOffset")) ?? [];
  const offsetSeconds = (sign === "-" ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  let name: string | undefined;
  const zoneName = () => (name ??= nameAs("short"));
  return { instant, clock: new Date(instant.getTime() + offsetSeconds * 1000), offsetSeconds, zoneName };
}

function offsetText(seconds: number, separator: string): string {
  const minutes = Math.floor(Math.abs(seconds) / 60);
  const parts = [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return (seconds < 0 ? "-" : "+") + parts.join(separator);
}

const daysSinceMonday = (clock: Date) => (clock.getUTCDay() + 6) % 7;

const daysIntoYear = (clock: Date) => Math.round((clock.getTime() - new Date(clock).setUTCMonth(0, 1)) / DAY_MS);

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (clock: Date) => new Date(clock.getTime() + (3 - daysSinceMonday(clock)) * DAY_MS);
