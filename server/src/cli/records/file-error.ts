import { PlinthError } from "../../api/errors.js";
import type { RecordFile } from "./types.js";

/** A file is unreadable or ambiguous. The message names the row or line, the cause and the remedy. */
export class FileError extends Error {}

/** Runs `work` on one record, and adds the record's row or line to a validation error. */
export function locateErrors<Result>({ unit }: RecordFile, at: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PlinthError || error instanceof FileError)) throw error;
    throw new FileError(`${unit} ${at}: ${error.message}`, { cause: error });
  }
}
