import Big from "big.js";
import { quote } from "../../api/errors.js";
import { checkLength, invalidTag } from "./errors.js";

const numberAtStart = (text: string) =>
  /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i.exec(text.slice(0, 1000))?.[0] ?? "";

/** Reads a number as Perl does: the one that the text starts with, or else 0. */
export const leadingNumber = (text = ""): number => Number(numberAtStart(text));

/** Returns NaN unless the whole text is a decimal number. A blank text is 0. */
export const exactNumber = (text = ""): number => (numberAtStart(text) === text.trimEnd() ? Number(text) : Number.NaN);

const MAX_FORMAT_LENGTH = 200;
const MAX_FIELD_WIDTH = 100;
const CONVERSION = /%(?:%|([-+ 0#]*)([1-9]\d*)?(?:\.(\d*))?l{0,2}([diufFeEgGsxXob]))/g;
const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, x: 16, o: 8, b: 2 };

/** Prints a number as Perl does: an integer in full, and any other to 15 significant digits. */
export const numberText = (value: number): string =>
  Number.isSafeInteger(value) ? String(value) : sprintf("%.15g", value);

/** Formats one number as C's printf does. Text that is not a conversion stays as it is. */
export function sprintf(format: string, value: number): string {
  checkLength(format, "format", MAX_FORMAT_LENGTH);
  return format.replace(CONVERSION, (whole, flags: string, width = "0", places?: string, letter?: string) => {
    if (!letter) return "%";
    if (Math.max(Number(width), Number(places ?? 0)) > MAX_FIELD_WIDTH)
      throw invalidTag(`format has ${quote(whole)}; a width or a precision can be at most ${MAX_FIELD_WIDTH}`);
    const precision = places === undefined ? undefined : Number(places);
    const isNegative = Object.hasOwn(RADIXES, letter.toLowerCase()) ? value <= -1 : value < 0;
    let sign = isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
    let body = Number.isNaN(value) ? "NaN" : "Inf";
    if (letter === "s") [sign, body] = ["", numberText(value).slice(0, precision)];
    else if (Number.isFinite(value)) body = digitsOf(Math.abs(value), letter, precision);
    if (flags.includes("#") && body !== "0") sign += { x: "0x", X: "0X", o: "0", b: "0b" }[letter] ?? "";
    if (flags.includes("-")) return (sign + body).padEnd(Number(width));
    if (flags.includes("0")) return sign + body.padStart(Number(width) - sign.length, "0");
    return (sign + body).padStart(Number(width));
  });
}

function digitsOf(size: number, letter: string, precision: number | undefined): string {
  if (letter < "a") return digitsOf(size, letter.toLowerCase(), precision).toUpperCase();
  if (letter === "f") return fixed(size, precision ?? 6);
  if (letter === "e") return scientific(size, precision ?? 6);
  if (letter !== "g") {
    const whole = BigInt(Math.trunc(size)).toString(RADIXES[letter]);
    return whole.padStart(precision ?? 0, "0");
  }
  const places = Math.max(precision ?? 6, 1) - 1;
  const short = scientific(size, places);
  const exponent = Number(short.split("e")[1]);
  const text = exponent < -4 || exponent > places ? short : fixed(size, places - exponent);
  return text.includes(".") ? text.replace(/\.?0*(e|$)/, "$1") : text;
}

// A tie rounds to the even digit, as in C, whereas a number's own `toFixed` and `toExponential` round it up.
const fixed = (size: number, places: number) => exactDecimal(size).toFixed(places, Big.roundHalfEven);
const scientific = (size: number, places: number) =>
  exactDecimal(size)
    .toExponential(places, Big.roundHalfEven)
    .replace(/(?<=e[+-])\d$/, "0$&");

/** Returns every decimal digit of a double. `Big(size)` would take only the shortest digits that identify it. */
function exactDecimal(size: number): Big {
  let [whole, halvings] = [size, 0n];
  for (; !Number.isInteger(whole); halvings++) whole *= 2;
  return Big(`${BigInt(whole) * 5n ** halvings}e-${halvings}`);
}
