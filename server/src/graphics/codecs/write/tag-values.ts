// These readers parse a tag's text. Each refuses a bad value with an error that names the field.
import { checkRange, invalidField, quote } from "../../../api/errors.js";

export type Reader<Value> = (text: string, field: string) => Value;

const numeric =
  (syntax: RegExp, what: string) =>
  (min: number, max: number): Reader<number> =>
  (text, field) => {
    if (!syntax.test(text.trim())) throw invalidField(field, `must be ${what}, not ${quote(text)}`);
    return checkRange(Number(text), field, min, max);
  };

export const decimal = numeric(/^-?\d+(\.\d+)?$/, "a number");
export const integer = numeric(/^-?\d+$/, "a whole number");

export const oneOf =
  <const Value>(values: Record<string, Value>): Reader<Value> =>
  (text, field) => {
    const name = text.trim().toLowerCase();
    if (Object.hasOwn(values, name)) return values[name] as Value;
    throw invalidField(field, `must be one of ${Object.keys(values).join(", ")}, not ${quote(text)}`);
  };

export const flag = oneOf<boolean>({ 0: false, 1: true, false: false, true: true });

export const boundedText =
  (maxBytes: number): Reader<string> =>
  (text, field) => {
    const bytes = Buffer.byteLength(text);
    if (bytes > maxBytes) throw invalidField(field, `must have at most ${maxBytes} bytes, not ${bytes}`);
    if (text.includes("\0")) throw invalidField(field, "must not hold U+0000");
    return text;
  };

/** Reads the year, month, day, hour, minute and second. `form` has a letter for each digit. */
export const dateTime =
  (form: string): Reader<number[]> =>
  (text, field) => {
    const digits = new RegExp(`^${form.replace(/[YMDhms]+/g, (run) => `(\\d{${run.length}})`)}$`).exec(text);
    const [year, month, day, ...time] = digits?.slice(1) ?? [];
    const iso = `${year}-${month}-${day}T${time.join(":")}.000Z`;
    if (digits && new Date(iso).toJSON() === iso) return digits.slice(1).map(Number);
    throw invalidField(field, `must be a time in the form ${form}, not ${quote(text)}`);
  };

export const pngKeyword: Reader<string> = (text, field) => {
  if (text.length < 80 && /^[!-~¡-ÿ]+( [!-~¡-ÿ]+)*$/.test(text)) return text;
  throw invalidField(field, `must be 1 to 79 Latin-1 characters with single spaces between words, not ${quote(text)}`);
};

/** A mask has a line with the two characters that stand for 0 and 1, and then a line for each row. */
export const iconMask: Reader<boolean[][]> = (text, field) => {
  const [key = "", ...rows] = boundedText(2 ** 18)(text, field)
    .replace(/^\ufeff/, "")
    .split(/\r\n?|\n/);
  while (rows.at(-1) === "") rows.pop();
  const [clear, set, extra] = key;
  if (!set || clear === set || extra) {
    throw invalidField(field, 'must start with a line of two different characters, for 0 and 1, such as ".*"');
  }
  return rows.map((row, y) =>
    [...row].map((mark) => {
      if (mark === clear || mark === set) return mark === set;
      throw invalidField(field, `has ${quote(mark)} in line ${y + 2}, where only ${quote(key)} may be`);
    }),
  );
};
