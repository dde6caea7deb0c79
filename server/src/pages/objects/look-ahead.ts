// When one row of a list reads an object or a content item by one of its own values, the other rows will read theirs.
import { PlinthError } from "../../errors.js";
import type { Render } from "../run/render.js";
import type { Text } from "../text/text.js";

/** Each guess goes through all the rows, so rows that cannot be foreseen must not cause one each. */
const MOST_GUESSES = 32;

interface Loop {
  /** Each row's values, in the same order. */
  rows: string[][];
  at: number;
  guesses: number;
}

/** The loops that are running, the innermost first. */
const loopsOf = (render: Render): Loop[] => render.once(loopsOf, () => []);

export async function eachRow(render: Render, rows: string[][], show: (at: number) => Promise<void>): Promise<void> {
  const loop = { rows, at: 0, guesses: 0 };
  const loops = loopsOf(render);
  loops.unshift(loop);
  try {
    for (; loop.at < rows.length; loop.at++) {
      await render.pause();
      await show(loop.at);
    }
  } finally {
    loops.shift();
  }
}

/** What `name` will be in the rows to come, if the present row has filled in some of it. */
function guess(render: Render, name: Text): string[] {
  for (const loop of loopsOf(render)) {
    const values = loop.rows[loop.at] as string[];
    const columns = name.map(({ text, outside }) => (outside && text ? values.indexOf(text) : -1));
    if (columns.every((column) => column < 0) || ++loop.guesses > MOST_GUESSES) continue;
    const isUsable = (row: string[]) =>
      columns.every((column) => column < 0 || /^(?!\.\.?$|\*$)[^/\p{Cc}]{1,200}$/u.test(row[column] ?? ""));
    const fill = (row: string[]) => name.map(({ text }, at) => row[columns[at] as number] ?? text).join("");
    return loop.rows
      .slice(loop.at + 1)
      .filter(isUsable)
      .map(fill);
  }
  return [];
}

/** What a render has read, by name. When it is full, it starts again. */
export class Readings<Value> {
  private readonly values = new Map<string, Value | undefined>();
  private size = 0;

  constructor(
    private readonly render: Render,
    /** Gives those that exist. */
    private readonly load: (names: string[]) => Promise<Map<string, Value>>,
    private readonly sizeOf: (value: Value) => number,
  ) {}

  /** `pieces` spell the name. */
  async get(name: string, pieces: Text): Promise<Value | undefined> {
    if (this.values.has(name)) return this.values.get(name);
    const { render } = this;
    if (this.size > render.limits.render_bytes) this.clear();
    const others = guess(render, pieces).filter((other) => !this.values.has(other));
    let names = [...new Set([name, ...others])].slice(0, render.limits.batch_objects);
    const found = await this.load(names).catch((error) => {
      // A guess that is too large, or no name at all, must not fail the page.
      const mayBeGuess = error instanceof PlinthError && ["LIMIT_EXCEEDED", "FIELD_INVALID"].includes(error.reason);
      if (!mayBeGuess || names.length === 1) throw error;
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
