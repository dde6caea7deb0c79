import type { PutObjectRequest } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { addDecimals, isUnsafe, SAFE_RANGE } from "../../../api/exact-numbers.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { depthOf, member, parseOwnField } from "../field-names.js";
import type { Fields } from "../objects.js";

type Changes = Pick<PutObjectRequest, "fields" | "removeFields" | "increments"> & { setFields?: Fields };

/** A field that a write names by its path. `where` names that part of the request in errors. */
interface Target {
  names: string[];
  where: string;
}

/** Sets `fields` and `setFields`, then removes, then adds. It changes neither `before` nor the request. */
export function merge(before: Fields | undefined, changes: Changes, limits: Limits): Fields {
  const { fields = {}, setFields = {}, removeFields, increments } = changes;
  const target = (path: string, where: string, value?: unknown): Target => {
    const { names, builtIn } = parseOwnField(path, where);
    if (builtIn || names.includes("__proto__")) throw invalidField(where, `is reserved: ${quote(path)}`);
    checkLimit(limits, "json_depth", names.length + depthOf(value), `the depth of an object with ${where}`);
    return { names, where };
  };
  const sets = Object.entries(setFields).map(([path, value]) => ({
    ...target(path, `set_fields.${path}`, value),
    value,
  }));
  const removals = removeFields.map((path, at) => target(path, `remove_fields[${at}]`));
  const additions = Object.entries(increments).map(([path, amount]) => ({
    ...target(path, `increments.${path}`),
    amount,
  }));
  checkOverlaps(fields, sets, additions, removals);

  const draft = new CopyOnWriteFields({ ...before, ...fields });
  for (const set of sets) draft.change(set, () => set.value);
  for (const removal of removals) draft.remove(removal);
  for (const addition of additions) draft.change(addition, (value = 0) => add(value, addition.amount, addition.where));
  return draft.fields;
}

function add(value: unknown, amount: number, where: string): number {
  if (typeof value !== "number") throw invalidField(where, `cannot be added to ${quote(value)}, which is not a number`);
  if (isUnsafe(amount)) throw invalidField(where, `must be within ${SAFE_RANGE}, not ${amount}`);
  const sum = addDecimals(value, amount);
  if (isUnsafe(value) || isUnsafe(sum)) throw invalidField(where, `would count outside ${SAFE_RANGE}`);
  return sum;
}

/** Refuses a write in which one part would undo another, since a map's entries have no order to decide by. */
function checkOverlaps(fields: Fields, sets: Target[], additions: Target[], removals: Target[]): void {
  const keyOf = (names: string[]) => names.join("\0");
  const outerKeys = ({ names }: Target) => names.slice(1).map((_, at) => keyOf(names.slice(0, at + 1)));
  const setByKey = new Map(sets.map((set) => [keyOf(set.names), set]));
  for (const set of sets) {
    const other = [...outerKeys(set), keyOf(set.names)].map((key) => setByKey.get(key)).find(Boolean);
    if (other && other !== set) throw invalidField(other.where, `would overwrite ${set.where}`);
  }
  const written = new Set([...sets, ...additions].flatMap((one) => [...outerKeys(one), keyOf(one.names)]));
  for (const { names, where } of removals) {
    if (written.has(keyOf(names)) || names.reduce<unknown>(member, fields) !== undefined)
      throw invalidField(where, `is ${quote(names.join("."))}, which the write also sets`);
  }
}

/** A copy-on-write view of an object's fields, which copies each nested object at most once. */
class CopyOnWriteFields {
  private readonly copies = new Set<unknown>();

  constructor(readonly fields: Fields) {}

  change(target: Target, next: (value: unknown) => unknown): void {
    const [container, name] = this.open(target);
    container[name] = next(member(container, name));
  }

  remove(target: Target): void {
    const reached = target.names
      .slice(0, -1)
      .reduce<unknown>((value, name) => (Array.isArray(value) ? value : member(value, name)), this.fields);
    if (typeof reached !== "object" || !reached) return;
    const [container, name] = this.open(target);
    delete container[name];
  }

  /** Returns the object that holds the field, and the field's name in it. Missing objects on the way are created. */
  private open({ names, where }: Target): [Fields, string] {
    let container = this.fields;
    for (const name of names.slice(0, -1)) {
      const inner = member(container, name) ?? {};
      if (!isRecord(inner))
        throw invalidField(where, `leads through ${quote(name)}, which is ${quote(inner)} and not an object`);
      const copy = this.copies.has(inner) ? inner : { ...inner };
      this.copies.add(copy);
      container[name] = copy;
      container = copy;
    }
    return [container, names.at(-1) as string];
  }
}
