import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import { leadingNumber } from "../../numbers.js";
import type { Call } from "../../run/call.js";
import { type Text, trusted } from "../../text/text.js";
import { refuseIfEscaping, wholeNumber } from "./arguments.js";

const MAX_OPTIONS = 1000;
const QUARTERS = ["1-st", "2-nd", "3-rd", "4-th"];

interface Range {
  first: number;
  last: number;
  current: number | undefined;
  option(step: number): [value: string | number, label: string | number];
}

/** Prints the options of a select element, the latest first unless `ascend` is on. */
export function timeRange(call: Call): Text {
  const type = call.required("type", call.trusted("type"));
  if (type !== "days" && type !== "quarters") throw invalidTag(`type must be days or quarters, not ${quote(type)}`);
  const { first, last, current, option } = (type === "days" ? days : quarters)(call, new Date());
  const length = last - first + 1;
  if (length > MAX_OPTIONS)
    throw invalidTag(`start and end give ${length} options; at most ${MAX_OPTIONS} are allowed`);
  const options = Array.from({ length }, (_, index) => {
    const step = call.isOn("ascend") ? first + index : last - index;
    const [value, label] = option(step);
    return `<OPTION VALUE="${value}"${step === current ? " SELECTED " : ""}>${label}`;
  });
  return trusted(options.join(""));
}

function days(call: Call, now: Date): Range {
  const day = (name: string) => wholeNumber(call, name, -1e9, 1e9);
  const monthsLast = new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() + 1, 0)).getUTCDate();
  const ends = [day("start") || 1, day("end") || monthsLast];
  const current = leadingNumber(call.string("current")) || undefined;
  return { first: Math.min(...ends), last: Math.max(...ends), current, option: (step) => [step, step] };
}

/** Quarters are counted from the year 0. */
function quarters(call: Call, now: Date): Range {
  const read = (name: string) => {
    const [, year, quarter] = /^([1-9]\d{3})\D{1,9}0?([1-4])$/.exec(call.string(name) ?? "") ?? [];
    return year ? Number(year) * 4 + Number(quarter) - 1 : undefined;
  };
  for (const name of ["start", "end"])
    if (call.string(name) && read(name) === undefined) refuseIfEscaping(call, name, 'a quarter such as "2024-3"');
  const first = read("start") ?? 2000 * 4;
  return {
    first,
    last: Math.max(first, read("end") ?? now.getUTCFullYear() * 4 + Math.floor(now.getUTCMonth() / 3)),
    current: read("current"),
    option(step) {
      const year = Math.floor(step / 4);
      return [`${year}-${(step % 4) + 1}`, `${year}, ${QUARTERS[step % 4]} Qtr`];
    },
  };
}
