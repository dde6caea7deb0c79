// Stores a file's records in batches, and after a failure says exactly which of them are stored.
import { type ImportMode, type ImportResponse, PlinthError } from "#sdk";
import type { Cli } from "../shell/context.js";
import { CliError, explain } from "../shell/failures.js";
import { Interruption } from "../shell/interruption.js";
import { counted } from "../shell/terminal.js";

export const MODES = { skip: "IMPORT_MODE_SKIP", replace: "IMPORT_MODE_REPLACE", fail: "IMPORT_MODE_CREATE" } as const;
export type Existing = keyof typeof MODES;

export const EXISTING_CHOICE = "Pass --existing replace to overwrite what is stored, or --existing skip to keep it";

/** Only a refusal proves that a batch was not committed. */
export const REFUSALS: PlinthError["status"][] = [
  "INVALID_ARGUMENT",
  "ALREADY_EXISTS",
  "FAILED_PRECONDITION",
  "PERMISSION_DENIED",
  "UNAUTHENTICATED",
  "NOT_FOUND",
];

/** `at` is an item's row or line. */
type Numbered = { at: number };
type Range = [first: number, last: number];

export interface BatchImport<Item> {
  /** This noun, such as "object", names an item in messages. */
  noun: string;
  /** This noun, such as "row", names what `at` counts. */
  unit: string;
  total: number;
  /** If this is undefined, an item that exists is an error, unless `isStored` says so. */
  existing: Existing | undefined;
  /** Returns whether the item was found stored and identical, so that it is not sent. `index` counts from 0. */
  isStored?(item: Item, index: number): boolean;
  maxBatch: { items: number; bytes: number };
  sizeOf(item: Item): number;
  /** Stores a batch in one transaction. */
  send(batch: Item[], mode: ImportMode, signal: AbortSignal): AsyncIterable<{ importedCount: number }>;
  /** Takes the place of `send`, and sends all batches in one stream, in which the server may hold some until the end. */
  sendAll?: (batches: AsyncIterable<Item[]>, mode: ImportMode, signal: AbortSignal) => AsyncIterable<ImportResponse>;
}

interface Outcome {
  stored: number;
  skipped: number;
  /** These rows or lines are in the store. */
  done?: Range;
}

/** A batch that the server has not confirmed. `sent` lacks the items that were found stored. */
interface OpenBatch {
  all: Numbered[];
  sent: Numbered[];
}

/** Without `sendAll`, it sends one transaction at a time, so that after a failure at most one is in doubt. */
export async function storeAll<Item extends Numbered>(
  cli: Cli,
  items: AsyncIterable<Item>,
  job: BatchImport<Item>,
): Promise<void> {
  const bar = cli.progress("Storing", job.total);
  const outcome: Outcome = { stored: 0, skipped: 0 };
  const open: OpenBatch[] = [];
  const interruption = new Interruption(cli.host);
  const mode = MODES[job.existing ?? "fail"];

  async function* toSend(): AsyncIterable<Item[]> {
    let index = 0;
    for await (const batch of batches(items, job)) {
      interruption.check();
      const sent = batch.filter((item) => !job.isStored?.(item, index++));
      open.push({ all: batch.map(({ at }) => ({ at })), sent: sent.map(({ at }) => ({ at })) });
      yield sent;
    }
  }
  function confirm(batchCount: number, importedCount: number): void {
    const all = open.splice(0, batchCount).flatMap((batch) => batch.all);
    outcome.stored += importedCount;
    outcome.skipped += all.length - importedCount;
    const [first, last] = rangeOf(all);
    outcome.done = [outcome.done?.[0] ?? first, last];
    bar.advance(all.length);
  }

  try {
    if (job.sendAll) {
      let heldBatches = 0;
      for await (const { importedCount, heldCount } of job.sendAll(toSend(), mode, interruption.signal)) {
        if (heldCount) heldBatches++;
        else confirm(heldBatches || 1, importedCount - outcome.stored);
      }
    } else {
      for await (const sent of toSend()) {
        const responses = sent.length ? job.send(sent, mode, interruption.signal) : [{ importedCount: 0 }];
        for await (const { importedCount } of responses) confirm(1, importedCount);
      }
    }
  } catch (error) {
    throw importError(
      cli,
      error,
      open.flatMap((batch) => batch.sent),
      outcome,
      job,
    );
  } finally {
    interruption.release();
  }
  const { stored, skipped } = outcome;
  const rest = skipped ? ` Skipped ${skipped} already there.` : "";
  await cli.print({ stored, skipped }, `Stored ${counted(stored, job.noun)}.${rest}`);
}

const rangeOf = (batch: Numbered[]): Range => [batch[0]?.at ?? 0, batch.at(-1)?.at ?? 0];

export async function* batches<Item>(
  items: AsyncIterable<Item>,
  { maxBatch, sizeOf }: Pick<BatchImport<Item>, "maxBatch" | "sizeOf">,
): AsyncIterable<Item[]> {
  let batch: Item[] = [];
  let bytes = 0;
  for await (const item of items) {
    const size = sizeOf(item);
    if (batch.length && (batch.length === maxBatch.items || bytes + size > maxBatch.bytes)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(item);
    bytes += size;
  }
  if (batch.length) yield batch;
}

/** Builds the error of a failed import, which says which rows are stored, which are not, and which are in doubt. */
function importError(
  cli: Cli,
  error: unknown,
  sent: Numbered[],
  outcome: Outcome,
  { unit, existing }: Pick<BatchImport<unknown>, "unit" | "existing">,
): CliError {
  const { message, exitCode, details } = explain(error, cli);
  const culprit = error instanceof PlinthError ? sent[Number(error.metadata.write)] : undefined;
  const isRefused = culprit || (error instanceof PlinthError && REFUSALS.includes(error.status));
  const inDoubt = sent.length && !isRefused ? rangeOf(sent) : undefined;
  const { done, stored, skipped } = outcome;
  const span = ([first, last]: Range) => (first === last ? `${unit} ${first}` : `${unit}s ${first} to ${last}`);
  const lacksImage = error instanceof PlinthError && error.violations.some(({ reason }) => reason === "IMAGE");
  const sentences = [
    `${culprit ? `${unit} ${culprit.at}: ` : ""}${message.replace(/^\w+\[\d+\]: /, "").replace(/\.$/, "")}.`,
    done && `Stored: ${span(done)} (${stored} written, ${skipped} already there).`,
    inDoubt && `Unconfirmed, and stored either all or not at all: ${span(inDoubt)}.`,
    done || inDoubt ? "Nothing after that was stored." : "Nothing was stored.",
    error instanceof PlinthError && error.status === "ALREADY_EXISTS" && error.metadata.kind === "object"
      ? `${EXISTING_CHOICE}.`
      : lacksImage
        ? 'An export holds the ids of images, but not the images. To copy a site with them, use "plinth backup --site".'
        : `Running it again${existing === "fail" ? " with --existing skip" : ""} stores the rest and makes no duplicates.`,
  ];
  const facts = { ...details, ...outcome, inDoubt, failedAt: culprit?.at };
  return new CliError(sentences.filter(Boolean).join(" "), exitCode, facts);
}
