// An error locator adds to an error which item of a batch it is about, such as "writes[3].put". It travels with each
// staged object, because some errors, such as a duplicate unique value, are found only when the session flushes.
import { failureAt, PlinthError } from "../../../api/errors.js";

export type ErrorLocator = (error: PlinthError) => PlinthError;

/** Makes the locator for an item of a list. `member` goes between the item and its fields' names, as ".put" does. */
export function itemLocator(list: string, index: number, member = ""): ErrorLocator {
  return (error) => failureAt(error, `${list}[${index}]`, `${list}[${index}]${member}`, { write: String(index) });
}

/** Applies the locator, unless the error has a location already or is the server's own, such as a lost database. */
export function locateError(error: unknown, locate: ErrorLocator | undefined): unknown {
  return locate && error instanceof PlinthError && error.retryAfterMs === undefined && !error.metadata.write
    ? locate(error)
    : error;
}

/** Runs `work`, and applies the locator to what it throws. */
export function withLocator<Result>(locate: ErrorLocator | undefined, work: (locate?: ErrorLocator) => Result): Result {
  try {
    return work(locate);
  } catch (error) {
    throw locateError(error, locate);
  }
}
