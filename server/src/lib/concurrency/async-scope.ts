import { AsyncLocalStorage } from "node:async_hooks";

/** An `AsyncLocalStorage` whose value ends with the work, so that a timer which outlives the work no longer sees it. */
export class AsyncScope<Value> {
  private readonly storage = new AsyncLocalStorage<{ value: Value | undefined } | undefined>();

  get current(): Value | undefined {
    return this.storage.getStore()?.value;
  }

  async run<Result>(value: Value, work: () => Promise<Result>): Promise<Result> {
    const cell: { value: Value | undefined } = { value };
    try {
      return await this.storage.run(cell, work);
    } finally {
      cell.value = undefined;
    }
  }

  /** Runs `work`, and all that it starts, with no value. */
  exit<Result>(work: () => Result): Result {
    return this.storage.run(undefined, work);
  }
}
