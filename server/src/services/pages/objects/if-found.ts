import { PlinthError } from "../../../api/errors.js";

/** Undefined in place of NOT_FOUND. */
export const ifFound = <Value>(reading: Promise<Value>): Promise<Value | undefined> =>
  reading.catch((error) =>
    error instanceof PlinthError && error.reason === "NOT_FOUND" ? undefined : Promise.reject(error),
  );
