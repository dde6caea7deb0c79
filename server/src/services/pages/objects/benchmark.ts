// Times the parts of one render that lie between an `enter` and a `leave`.
import { quote } from "../../../api/errors.js";
import { invalidTag } from "../errors.js";
import { numberText } from "../numbers.js";
import type { Call, PageObject } from "../run/call.js";
import { type Text, trusted } from "../text/text.js";
import { wholeNumber } from "./helpers/arguments.js";

interface Timer {
  /** This maps each `key` that has been entered and not left to its start, in milliseconds. */
  running: Map<string, number>;
  seconds: number[];
}

type Stats = ReturnType<typeof statsOf>;

const MODES: Record<string, PageObject> = { enter, leave, stats, "system-start": () => [], "system-stop": () => [] };

const ORDERS: Record<string, (a: Stats, b: Stats) => number> = {
  total: (a, b) => b.total - a.total,
  average: (a, b) => b.average - a.average,
  median: (a, b) => b.median - a.median,
  count: (a, b) => b.count - a.count || b.average - a.average,
  tag: (a, b) => (a.tag < b.tag ? -1 : 1),
};

const spell = (mode: string) => mode.replaceAll("_", "-");

export const benchmark: PageObject = (call) => call.mode(MODES, undefined, spell)(call);
benchmark.usage = { modes: MODES, spell };

const timersOf = ({ render }: Call) => render.once(MODES, () => new Map<string, Timer>());
const tagOf = (call: Call) => call.required("tag", call.trusted("tag"));

function enter(call: Call): Text {
  const [tag, key] = [tagOf(call), call.string("key") ?? ""];
  const timer: Timer = timersOf(call).get(tag) ?? { running: new Map(), seconds: [] };
  call.render.hold(tag.length + key.length + 64);
  timersOf(call).set(tag, timer);
  timer.running.set(key, performance.now());
  return [];
}

function leave(call: Call): Text {
  const [timer, key] = [timersOf(call).get(tagOf(call)), call.string("key") ?? ""];
  const start = timer?.running.get(key);
  if (timer && start !== undefined) timer.seconds.push((performance.now() - start) / 1000);
  timer?.running.delete(key);
  return [];
}

function statsOf([tag, { seconds }]: [string, Timer]) {
  const [count, total] = [seconds.length, seconds.reduce((sum, one) => sum + one, 0)];
  return { tag, count, total, average: total / count, median: seconds.sort((a, b) => a - b)[count >> 1] as number };
}

async function stats(call: Call): Promise<Text> {
  const order = call.string("orderby") || "total";
  if (!Object.hasOwn(ORDERS, order))
    throw invalidTag(`orderby must be one of ${Object.keys(ORDERS).join(", ")}, not ${quote(order)}`);
  const only = call.string("tag");
  const rows = [...timersOf(call)]
    .filter(([tag, { seconds }]) => seconds.length && (!only || tag === only))
    .map(statsOf)
    .sort(ORDERS[order])
    .slice(0, wholeNumber(call, "limit", 0, Number.MAX_SAFE_INTEGER) || undefined);
  const totals = { TOTAL_ITEMS: trusted(rows.length) };
  const output = call.render.builder();
  output.add(await call.show(call.template("header."), totals));
  for (const { tag, ...figures } of rows) {
    const numbers = Object.entries({ ...figures, cacheable: 0, cache_flag: 0 });
    const variables = new Map(numbers.map(([name, value]) => [name.toUpperCase(), trusted(numberText(value))]));
    output.add(await call.show(call.template(), variables.set("TAG", trusted(tag))));
  }
  output.add(await call.show(call.template("footer."), totals));
  return output.finish();
}
