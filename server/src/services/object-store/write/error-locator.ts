import { failureAt, PlinthError } from "../../../api/errors.js";

/** Says in an error which part of the request it is about. */
export type ErrorLocator = (error: PlinthError) => PlinthError;

export const unblamed: ErrorLocator = (error) => error;

/** Names the item of a list that failed; `item` leads its fields' names. */
export function blameItem(list: string, index: number, item = ""): ErrorLocator {
  return (error) => failureAt(error, `${list}[${index}]`, `${list}[${index}]${item}`, { write: String(index) });
}

/** Failures of the server, such as a lost database, are no write's fault. */
export function blamed(error: unknown, blame: ErrorLocator): unknown {
  return error instanceof PlinthError && error.retryAfterMs === undefined && !error.metadata.write
    ? blame(error)
    : error;
}

export function checkUnder<Checked>(blame: ErrorLocator, check: (blame: ErrorLocator) => Checked): Checked {
  try {
    return check(blame);
  } catch (error) {
    throw blamed(error, blame);
  }
}
