// Prefetches stored objects and content items, which are read for all the remaining rows in one call.
import { PlinthError } from "../../../../api/errors.js";
import type { Render } from "../../run/render.js";
import { plain, type Text } from "../../text/text.js";
import { columnsOf, filledIn, loopsOf } from "./loops.js";

/** Each prediction goes through all the rows, so unpredictable rows must not cause one each. */
const MAX_PREDICTIONS = 32;
const PART_OF_NAME = /^(?!\.\.?$|\*$)[^/\p{Cc}]{1,200}$/u;

/** Returns what `name` will be in the remaining rows, if the current row has filled in some of it. */
function predict(render: Render, name: Text): string[] {
  for (const loop of loopsOf(render)) {
    const columns = columnsOf(loop, name);
    if (!columns || ++loop.predictions > MAX_PREDICTIONS) continue;
    return loop.rows
      .slice(loop.at + 1)
      .filter((row) => columns.every((column) => column < 0 || PART_OF_NAME.test(row[column] ?? "")))
      .map((row) => plain(filledIn(name, columns, row)));
  }
  return [];
}

/** Caches what a render has read, by name. It is cleared when it is full. */
export class ReadCache<Value> {
  private readonly values = new Map<string, Value | undefined>();
  private size = 0;

  constructor(
    private readonly render: Render,
    /** This returns the values that exist. */
    private readonly load: (names: string[]) => Promise<Map<string, Value>>,
    private readonly sizeOf: (value: Value) => number,
  ) {}

  /** `pieces` is the name as a `Text`, from which the other rows' names are predicted. `expected` gives further names. */
  async get(name: string, pieces: Text, expected?: () => Promise<string[]>): Promise<Value | undefined> {
    if (this.values.has(name)) return this.values.get(name);
    const { render } = this;
    if (this.size > render.limits.render_bytes) this.clear();
    const others = [...predict(render, pieces), ...((await expected?.()) ?? [])].filter(
      (other) => !this.values.has(other),
    );
    let names = [...new Set([name, ...others])].slice(0, render.limits.batch_objects);
    const found = await this.load(names).catch((error) => {
      // A predicted batch that is too large, or has an invalid name, must not fail the page.
      const mayBePrediction =
        error instanceof PlinthError && ["LIMIT_EXCEEDED", "FIELD_INVALID"].includes(error.reason);
      if (!mayBePrediction || names.length === 1) throw error;
      names = [name];
      return this.load(names);
    });
    for (const one of names) if (one === name || this.size <= render.limits.render_bytes) this.set(one, found.get(one));
    return found.get(name);
  }

  peek(name: string): Value | undefined {
    return this.values.get(name);
  }

  set(name: string, value: Value | undefined): void {
    const size = name.length + (value ? this.sizeOf(value) : 0) + 100;
    this.size += size;
    this.render.hold(size);
    this.values.set(name, value);
  }

  clear(): void {
    this.render.hold(-this.size);
    this.size = 0;
    this.values.clear();
  }
}
