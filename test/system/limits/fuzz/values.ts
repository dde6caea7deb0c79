// Makes extreme and odd values of each type, in protobuf's JSON form. `known` has the site's real values by field name.
import { ScalarType } from "@bufbuild/protobuf";
import { base64 } from "../calls.ts";

const COUNTS = [
  0,
  1,
  2,
  3,
  4,
  5,
  8,
  16,
  17,
  100,
  255,
  256,
  1000,
  32_767,
  32_768,
  65_535,
  65_536,
  1e6,
  1e9,
  2 ** 31 - 1,
];
const UINT32 = [...COUNTS, 2 ** 31, 2 ** 32 - 1];
const INT32 = [...COUNTS, ...COUNTS.map((count) => -count), -(2 ** 31)];
const UINT64 = [...UINT32, 2 ** 50, 2 ** 53 - 1, 2n ** 53n, 2n ** 63n - 1n].map(String);
const SIZES = [...UINT32, Number.MIN_VALUE, 1e-300, 1e-9, 0.001, 0.1, 0.3, 0.49, 0.5, 0.999, 1.5, 45, 90, 360, 4096];
const HUGE = [2 ** 53, 1e21, 1e39, 1e154, Number.MAX_VALUE];
const DOUBLES = [...SIZES, ...SIZES, ...HUGE, ...[...SIZES, ...HUGE].map((size) => -size)];
const TIMES = [
  ...["0001-01-01T00:00:00Z", "0099-12-31T23:59:59Z", "1582-10-10T00:00:00Z", "1969-12-31T23:59:59.999999999Z"],
  ...["1970-01-01T00:00:00Z", "2038-01-19T03:14:08Z", "9999-12-31T00:00:00Z", "9999-12-31T23:59:59.999999999Z"],
];
const SPANS = ["0", "0.000000001", "0.0015", "1", "59.9995", "86400", "2147484", "2147483648", "3153600000"];
const DURATIONS = [...SPANS, "315576000000", "-0.000000001", "-1", "-315576000000"].map((seconds) => `${seconds}s`);
const WORDS = [
  ...["", " ", "\t\r\n", "\r\nX: y", "\0", "\x01", "\x7f", "\u0085", "\u00ad", "\u200d", "\u202e", "\u2028", "\ufeff"],
  ...["\uffff", "\u{10ffff}", "\u0301", "ß", "İ", "ǅ", "ﷺ", "㍿", "👨‍👩‍👧‍👦", "مرحبا a", "漢字", "é", "１２"],
  ...[
    "'",
    '"',
    "`",
    "\\",
    "\\u0000",
    "%",
    "%00",
    "%s%n",
    "_",
    "$1",
    "$&",
    "{",
    "}",
    "{}",
    "[",
    "(",
    ")",
    "(?",
    "<",
    "&",
  ],
  ...[
    "/",
    "*",
    "/*",
    ".",
    "..",
    "../",
    "a.",
    ".a",
    "a..b",
    "a.0",
    "-",
    "-a",
    "+",
    "#",
    "?",
    ",",
    ";",
    ":",
    "=",
    "|",
    "!",
  ],
  ...["constructor", "__proto__", "toString", "length", "null", "undefined", "true", "NaN", "Infinity", "#id", "#path"],
  ...["0", "-0", "-1", "0.5", "1e999", "1e-999", "0x10", "4294967296", "9223372036854775808", "9".repeat(400)],
  ...["0000-00-00", "2024-02-30T25:61:61Z", "+275760-09-13T00:00:00Z", "00000000-0000-0000-0000-000000000000"],
  ...[
    "<%",
    "%>",
    "<$A$>",
    "{word}",
    "{token}",
    "red",
    "transparent",
    "#12345678",
    "rgb(1e999,-1,0)",
    "en",
    "x-",
    "50%",
  ],
  ...TIMES,
];
const LENGTHS = [63, 200, 201, 255, 500, 900, 2000, 3000, 9000, 70_000];

/** Random text does not compress, and so overflows an index that repeated text would fit. */
function longText(dice) {
  const length = dice.oneIn(40) ? 1_000_000 : dice.pick(LENGTHS);
  if (dice.oneIn(2)) return dice.bytes(length / 2 + (length % 2) / 2).toString("hex");
  const unit = dice.pick([...WORDS.filter(Boolean), "a ", "/a", "a.", "a"]);
  return unit.repeat(Math.ceil(length / unit.length));
}

/** Whether a text, read as a link or as an address, names no host but the test's own origin. */
export function staysHome(text, origin) {
  const hosts = [origin, undefined].map((base) => (URL.canParse(text, base) ? new URL(text, base).host : ""));
  return hosts.every((host) => ["", new URL(origin).host].includes(host)) && !/@(?!localhost$)/.test(text);
}

function changedText(old, odd, dice) {
  if (old.includes("@")) return odd + old;
  if (old.includes("://")) return old + odd;
  const word = dice.pick([...old.slice(0, 2000).matchAll(/(?<==")[^"]*|[\d.]+|\w+/g), { index: old.length, 0: "" }]);
  const [before, after] = [old.slice(0, word.index), old.slice(word.index + word[0].length)];
  if (/^\d/.test(word[0])) return before + dice.pick(DOUBLES) + after;
  return dice.pick([before + odd + after, before + odd + after, before + word[0] + odd + after, before, old + odd]);
}

export function oddText({ dice, known }, old = "") {
  const real = Object.values(known).filter((value) => typeof value === "string");
  const odd = dice.oneIn(4) ? longText(dice) : dice.pick(dice.oneIn(4) ? real : WORDS);
  const text = (old && !dice.oneIn(3) ? changedText(old, odd, dice) : odd).toWellFormed();
  return staysHome(text, known.url) ? text : old;
}

function oddBytes({ dice }, old = "") {
  const bytes = Buffer.from(old, "base64");
  if (!bytes.length || dice.oneIn(4)) return base64(dice.bytes(dice.pick([0, 1, 8, 48, 70_000])));
  const at = dice.below(Math.min(bytes.length, dice.pick([40, 400, bytes.length])));
  if (dice.oneIn(3)) return base64(bytes.subarray(0, at));
  return base64(bytes.fill(dice.pick([0, 0x7f, 0x80, 0xff]), at, Math.min(bytes.length, at + 1 + dice.below(4))));
}

/** Returns any JSON value: `old` with one part changed, or a new one. */
export function oddJson(world, old = undefined) {
  const { dice } = world;
  const keys = old && typeof old === "object" ? Object.keys(old) : [];
  if (keys.length && !dice.oneIn(4)) {
    const key = dice.pick(keys);
    return Object.assign(structuredClone(old), { [key]: oddJson(world, old[key]) });
  }
  const text = () => oddText(world, typeof old === "string" ? old : "");
  const wrap = dice.pick([(inner) => [inner], (inner) => ({ a: inner })]);
  return dice.pick([
    text,
    text,
    () => dice.pick(DOUBLES),
    () => dice.pick([null, true, false, [], {}, [null], [[]]]),
    () => [text(), dice.pick(DOUBLES), old ?? null],
    () => ({ [oddText(world)]: old ?? 1 }),
    () => Array.from({ length: dice.pick([100, 5000]) }, (_, at) => (at % 2 ? at : `w${at}`)),
    () => Array.from({ length: dice.pick([3, 30, 31, 40]) }).reduce(wrap, 1),
  ])();
}

function oddStruct(world, old = {}) {
  const value = oddJson(world, old);
  if (value?.constructor === Object) return value;
  return { ...old, [world.dice.oneIn(2) ? oddText(world) : "n"]: value };
}

const from = (list) => (world) => world.dice.pick(list);

/** The generators are keyed by scalar type, or by the name of a message that has a JSON form of its own. */
export const ODD = {
  [ScalarType.STRING]: oddText,
  [ScalarType.BYTES]: oddBytes,
  [ScalarType.BOOL]: (_, old) => !old,
  [ScalarType.UINT32]: from(UINT32),
  [ScalarType.INT32]: from(INT32),
  [ScalarType.UINT64]: from(UINT64),
  [ScalarType.INT64]: from([...UINT64, "-1", String(-(2n ** 63n))]),
  [ScalarType.DOUBLE]: from([...DOUBLES, "NaN", "-Infinity"]),
  [ScalarType.FLOAT]: from([...SIZES, 3e38, -3e38, "NaN"]),
  "google.protobuf.Timestamp": from(TIMES),
  "google.protobuf.Duration": from(DURATIONS),
  "google.protobuf.Struct": oddStruct,
  "google.protobuf.Value": oddJson,
};
