import { hasReason } from "#sdk";
import { CliError } from "../shell/failures.js";

/** What the server keeps beside a text, such as its type. */
export type Traits = Record<string, string>;

export interface Document {
  text: string;
  traits: Traits;
}

/** The server's side of a folder. A key names one document, however its file's name is spelled. */
export interface Remote {
  /** "content" or "templates". */
  kind: string;
  /** Undefined for a file that is none of its business. */
  keyOf(file: string): string | undefined;
  fileOf(key: string, traits: Traits): string;
  /** Of a local file. `known` are those that it was last seen with. */
  traitsOf(file: string, known: Traits | undefined): Traits;
  readAll(): Promise<Map<string, Document>>;
  /** This and `remove` fail if the server no longer has what `readAll` found. */
  save(key: string, document: Document): Promise<void>;
  remove(key: string): Promise<void>;
}

export const CHANGED_MEANWHILE = "It was changed on the server during the push. Pull, and push again.";
/** Calls under way at once. */
export const JOBS = 8;

export function unlessChanged(call: Promise<unknown>): Promise<unknown> {
  return call.catch((error) => {
    const isChanged = hasReason(error, "ETAG_MISMATCH") || hasReason(error, "ALREADY_EXISTS");
    throw isChanged ? new CliError(CHANGED_MEANWHILE) : error;
  });
}
