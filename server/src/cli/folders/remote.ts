import { hasReason } from "#sdk";
import { inParallel } from "../shell/batch.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";

/** Traits are the metadata that the server stores with a text, such as its MIME type. */
export type Traits = Record<string, string>;

export interface Document {
  text: string;
  traits: Traits;
}

/** A remote is the server's side of a sync. A key names one document, however its file's name is spelled. */
export interface Remote {
  kind: "content" | "templates";
  /** Returns undefined for a file that cannot be a document of this kind. */
  keyOf(file: string): string | undefined;
  fileOf(key: string, traits: Traits): string;
  /** Returns a local file's traits. `known` are the traits that it had at the last sync. */
  traitsOf(file: string, known: Traits | undefined): Traits;
  readAll(): Promise<Map<string, Document>>;
  /** A push calls this before it changes anything, with all the keys that it will remove. */
  prepareRemoval?(keys: string[]): Promise<void>;
  /** `save` and `remove` fail if the server no longer has what `readAll` found. */
  save(key: string, document: Document): Promise<void>;
  remove(key: string): Promise<void>;
}

export const CHANGED_MEANWHILE = "It was changed on the server during the push. Pull, and push again.";
/** A sync keeps this many calls in flight. */
export const CONCURRENCY = 8;

/** Reads the documents of these keys under a progress bar. `read` returns undefined for a key that has none. */
export async function readEach(cli: Cli, keys: string[], read: (key: string) => Promise<Document | undefined>) {
  const progress = cli.progress("Reading", keys.length);
  const documents = new Map<string, Document>();
  await inParallel(keys, CONCURRENCY, async (key) => {
    const document = await read(key);
    if (document) documents.set(key, document);
    progress.advance();
  });
  return documents;
}

export function unlessChanged(call: Promise<unknown>): Promise<unknown> {
  return call.catch((error) => {
    const isChanged = hasReason(error, "ETAG_MISMATCH") || hasReason(error, "ALREADY_EXISTS");
    throw isChanged ? new CliError(CHANGED_MEANWHILE) : error;
  });
}
