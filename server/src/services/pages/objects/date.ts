import { invalidField, quote } from "../../../api/errors.js";
import { strftime } from "../../../lib/text/strftime.js";
import { invalidTag } from "../errors.js";
import type { PageObject } from "../run/call.js";
import { derived } from "../text/text.js";
import { refuseIfEscaping, shortString } from "./helpers/arguments.js";

const MAX_FORMAT_LENGTH = 1000;
const STYLES = new Map([
  ["dateonly", "%m/%d/%Y"],
  ["short", "%H:%M:%S %m/%d/%Y"],
  ["timeonly", "%H:%M:%S"],
]);
const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

export const date: PageObject = (call) => {
  const style = call.isOn("style");
  const format = style ? STYLES.get(call.string("style") as string) : shortString(call, "format", MAX_FORMAT_LENGTH);
  if (style && !format) refuseIfEscaping(call, "style", `one of ${[...STYLES.keys()].join(", ")}`);
  const zone = shortString(call, "timezone", 100);
  const text = strftime(format || "%c", timeOf(call.string("gmtime")?.trim()), {
    zone,
    invalid: (problem, argument) => invalidField(argument === "zone" ? "timezone" : argument, problem),
  });
  return derived(text, style ? undefined : call.args.get("format"));
};

function timeOf(text: string | undefined): Date {
  if (!text) return new Date();
  const time = new Date(ISO_TIME.test(text) ? text : Math.floor(Number(text)) * 1000);
  // Date takes 30 February for a day in March.
  const overflows = ISO_TIME.test(text) && new Date(text.slice(0, 10)).getUTCDate() !== Number(text.slice(8, 10));
  if (!overflows && time.getUTCFullYear() >= 1 && time.getUTCFullYear() <= 9999) return time;
  throw invalidTag(`gmtime must be seconds since 1970 or an ISO time, in the years 1 to 9999, not ${quote(text)}`);
}
