import { numberText, sprintf } from "../numbers.js";
import type { Call, PageObject } from "../run/call.js";
import { derived, type Text, trusted } from "../text/text.js";
import { decimalNumber } from "./helpers/arguments.js";

const STYLES = "/bits/styler/";

/** Each formatter has its argument's name. If a tag has several of those arguments, the last one here is printed. */
const FORMATTERS: Record<string, (value: number, format: string | undefined, call: Call) => string> = {
  number: (value, format) => grouped(format ? sprintf(format, Math.trunc(value)) : numberText(Math.trunc(value))),
  dollars: (value, format) => `$${grouped(format ? sprintf(format, value) : sprintf("%.2f", toCents(value)))}`,
  real: (value, format) => grouped(sprintf(format ?? "%.2f", value)),
  percent(value, format, call) {
    const total = call.args.has("total") ? decimalNumber(call, "total") : 1;
    return sprintf(format ?? "%.2f%%", total ? (value / total) * 100 : 0);
  },
};

export const styler: PageObject = (call) => {
  const format = call.isOn("format") ? call.string("format") : undefined;
  const input = (kind: string) => call.string(kind) ?? (kind === "dollars" ? call.string("dollar") : undefined);
  const styled = (kind: string): Text =>
    derived(FORMATTERS[kind]?.(decimalNumber(call, kind, input(kind)), format, call) ?? "", call.args.get("format"));
  const kinds = Object.keys(FORMATTERS);
  const shown = kinds.findLast((kind) => input(kind) !== undefined);
  if (shown && !call.isOn("style")) return styled(shown);

  const args = call.variables(kinds.map((kind) => [kind.toUpperCase(), styled(kind)] as const));
  args.set("TEXT", call.args.get("text") ?? []);
  if (call.isOn("style")) args.set("path", [...trusted(STYLES), ...(call.args.get("style") as Text)]);
  else args.set("template", call.required("number, dollars, real, percent, style or text", call.args.get("text")));
  return call.delegate("Page", args);
};
styler.usage = { prefixes: [], implies: (argument) => argument("style") && STYLES + argument("style") };

/** Half a cent is rounded away from zero. */
const toCents = (value: number) => (Math.sign(value) * Math.trunc((Math.abs(value) + 0.005) * 100)) / 100;

/** Adds thousands separators, unless the format has put other text around the number. */
function grouped(text: string): string {
  const [, whole, fraction = ""] = /^(-?\d+)(\.\d+)?$/.exec(text) ?? [];
  return whole ? whole.replace(/\B(?=(\d{3})+$)/g, ",") + fraction : text;
}
