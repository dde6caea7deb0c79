import { PlinthError } from "../../../api/errors.js";

/** Resolves to undefined instead of rejecting with NOT_FOUND. */
export const ifFound = <Value>(reading: Promise<Value>): Promise<Value | undefined> =>
  reading.catch((error) =>
    error instanceof PlinthError && error.reason === "NOT_FOUND" ? undefined : Promise.reject(error),
  );
