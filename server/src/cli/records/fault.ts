import { PlinthError } from "../../api/errors.js";
import type { Records } from "./types.js";

/** A file that cannot be read, or not in only one way. The message names the place, the cause and the remedy. */
export class FileFault extends Error {}

/** Gives a broken rule its row. */
export function blaming<Result>({ unit }: Records, at: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof PlinthError ? new FileFault(`${unit} ${at}: ${error.message}`) : error;
  }
}
