import { foldedStart } from "../../../lib/text/folding.js";
import { ALPHABETICAL, isScalar, RANKS, sortable } from "../comparison.js";
import type { Index, SortField } from "../definitions/definition.js";
import { encodeValue, entryPrefix, invert, MAX_ENTRY_BYTES, shorten, successor } from "../index-entries.js";
import type { Path } from "../paths.js";
import type { Bound, FieldTest, Predicate } from "./filter.js";

/** A span holds the index entries from `from` (inclusive) to `to` (exclusive). */
export interface IndexSpan {
  from: Buffer;
  to: Buffer;
}

/** Describes how an index serves a conjunction. Its spans hold every match, and perhaps more. */
export interface IndexAccess {
  spans: IndexSpan[];
  /** These conditions narrow the spans. */
  used: FieldTest[];
  /** `fixed` is the prefix of the entries that equality tests determine, and `free` lists the remaining fields. */
  fixed: Buffer;
  free: SortField[];
}

/** `isRegular` says that each object has exactly one full entry. Only then can two conditions' spans be intersected. */
export function accessBy(index: Index, collection: Path, conditions: Predicate[], isRegular: boolean): IndexAccess {
  let fixed = entryPrefix(index, collection);
  const used: FieldTest[] = [];
  for (const [at, sort] of index.fields.entries()) {
    const tests = conditions.filter(
      (one): one is FieldTest => "field" in one && one.field.id === sort.field.id && one.comparison === sort.comparison,
    );
    const single = tests.find((test) => test.kind === "equal" && test.values.length === 1 && isScalar(test.values[0]));
    if (single?.kind === "equal") {
      fixed = Buffer.concat([fixed, encodeValue(sortable(single.values[0], sort.comparison), sort.descending)]);
      used.push(single);
      continue;
    }
    let spans = [startingWith(fixed)];
    for (const test of tests) {
      const own = spansOf(test, fixed, sort.descending);
      if (!own || (spans.length > 1 && own.length > 1)) continue;
      spans = spans.flatMap((span) => own.map((other) => intersect(span, other)));
      used.push(test);
      if (!isRegular) break;
    }
    return { spans: spans.map(widenToFit), used, fixed, free: index.fields.slice(at) };
  }
  const entry = shorten(fixed);
  return { spans: [{ from: entry, to: Buffer.concat([entry, Buffer.of(0)]) }], used, fixed: entry, free: [] };
}

export const startingWith = (bytes: Buffer): IndexSpan => ({ from: bytes, to: successor(bytes) });

/** Returns the spans that hold a test's matches, or undefined if an index cannot serve the test. */
function spansOf(test: FieldTest, fixed: Buffer, descending: boolean): IndexSpan[] | undefined {
  const around = (bytes: Buffer) => startingWith(Buffer.concat([fixed, descending ? invert(bytes) : bytes]));
  const { order } = test.comparison;
  const encode = (value: unknown) => encodeValue(sortable(value, test.comparison));
  if (test.kind === "equal")
    return test.values.every(isScalar) ? test.values.map((value) => around(encode(value))) : undefined;
  // A locale's order scatters the texts that start alike, as "a1", "a2" and "a10" show.
  if (test.kind === "prefix" && (!order || order === ALPHABETICAL)) {
    // The prefix is encoded without the byte that ends a text.
    return test.values.map((value) => around(encodeValue(order ? foldedStart(value) : value).subarray(0, -1)));
  }
  if (test.kind !== "range") return undefined;
  return test.ranges.map(({ low, high }) => {
    const type = typeof (low ?? high)?.value;
    const ranks = type === "boolean" ? [RANKS.false, RANKS.true] : type === "number" ? [RANKS.number] : [RANKS.string];
    const edge = (bound: Bound | undefined, rank = 0) => ({
      span: around(bound ? encode(bound.value) : Buffer.of(rank)),
      inclusive: bound?.inclusive ?? true,
    });
    const [lower, upper] = [edge(low, ranks[0]), edge(high, ranks.at(-1))];
    const [first, last] = descending ? [upper, lower] : [lower, upper];
    return {
      from: first.inclusive ? first.span.from : first.span.to,
      to: last.inclusive ? last.span.to : last.span.from,
    };
  });
}

function intersect(a: IndexSpan, b: IndexSpan): IndexSpan {
  return { from: a.from.compare(b.from) > 0 ? a.from : b.from, to: a.to.compare(b.to) < 0 ? a.to : b.to };
}

/** Widens a span to cover shortened entries, whose digest may sort anywhere. */
function widenToFit({ from, to }: IndexSpan): IndexSpan {
  return {
    from: from.subarray(0, MAX_ENTRY_BYTES),
    to: to.length > MAX_ENTRY_BYTES ? successor(to.subarray(0, MAX_ENTRY_BYTES)) : to,
  };
}
