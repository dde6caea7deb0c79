import { failureAt, PlinthError } from "../../../api/errors.js";

/** Says in an error which part of the request it is about. */
export type Blame = (error: PlinthError) => PlinthError;

export const unblamed: Blame = (error) => error;

/** Names the item of a list that failed; `item` leads its fields' names. */
export function blameItem(list: string, index: number, item = ""): Blame {
  return (error) => failureAt(error, `${list}[${index}]`, `${list}[${index}]${item}`, { write: String(index) });
}

/** Failures of the server, such as a lost database, are no write's fault. */
export function blamed(error: unknown, blame: Blame): unknown {
  return error instanceof PlinthError && error.retryAfterMs === undefined && !error.metadata.write
    ? blame(error)
    : error;
}

export function checkUnder<Checked>(blame: Blame, check: (blame: Blame) => Checked): Checked {
  try {
    return check(blame);
  } catch (error) {
    throw blamed(error, blame);
  }
}
