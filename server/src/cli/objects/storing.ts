import { PlinthError } from "#sdk";
import type { Limits } from "../../limits.js";
import { RESPONSE_BYTES, wireSize } from "../../wire-size.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT, explain } from "../shell/failures.js";
import { Interruption } from "../shell/interruption.js";
import type { Placed } from "./placing.js";

const MODES = { skip: "IMPORT_MODE_SKIP", replace: "IMPORT_MODE_REPLACE", fail: "IMPORT_MODE_CREATE" } as const;
export type Existing = keyof typeof MODES;

interface Job {
  existing: Existing;
  limits: Limits;
  unit: string;
  total: number;
}

interface Outcome {
  stored: number;
  skipped: number;
  /** The rows or lines whose objects are in the store. */
  done?: [first: number, last: number];
}

/** One transaction at a time, so that after a failure at most one is in doubt. */
export async function storeAll(cli: Cli, objects: AsyncIterable<Placed>, job: Job): Promise<Omit<Outcome, "done">> {
  const bar = cli.progress("Storing", job.total);
  const outcome: Outcome = { stored: 0, skipped: 0 };
  let sent: Placed[] = [];
  const interruption = new Interruption(cli.host);
  try {
    for await (const batch of batches(objects, job.limits)) {
      interruption.check();
      sent = batch;
      const wire = sent.map(({ at: _, path, ...rest }) => ({ path: path.text, ...rest }));
      const requests = (async function* () {
        yield { objects: wire, mode: MODES[job.existing] };
      })();
      for await (const { importedCount, skippedCount } of cli.plinth.objectStore.import(requests, {
        signal: interruption.signal,
      })) {
        outcome.stored += importedCount;
        outcome.skipped += skippedCount;
        const [first, last] = rangeOf(sent);
        outcome.done = [outcome.done?.[0] ?? first, last];
        bar.advance(sent.length);
        sent = [];
      }
    }
  } catch (error) {
    throw account(cli, error, sent, outcome, job);
  } finally {
    interruption.release();
  }
  return { stored: outcome.stored, skipped: outcome.skipped };
}

const rangeOf = (batch: Placed[]): [number, number] => [batch[0]?.at ?? 0, batch.at(-1)?.at ?? 0];

async function* batches(objects: AsyncIterable<Placed>, limits: Limits): AsyncIterable<Placed[]> {
  // wireSize counts 12 bytes or more for each value.
  const mostBytes = Math.min(RESPONSE_BYTES, limits.message_bytes, limits.batch_bytes / 6, limits.message_values * 4);
  let batch: Placed[] = [];
  let bytes = 0;
  for await (const object of objects) {
    const size = wireSize([object.path.text, object.fields, object.createTime, object.updateTime]);
    if (batch.length && (batch.length === limits.batch_objects || bytes + size > mostBytes)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(object);
    bytes += size;
  }
  if (batch.length) yield batch;
}

/** The failure, with what is stored, what is not, and what cannot be known. */
function account(cli: Cli, error: unknown, sent: Placed[], outcome: Outcome, { unit, existing }: Job): CliError {
  const { message, exitCode, details } = explain(error, cli.address);
  const culprit = error instanceof PlinthError ? sent[Number(error.metadata.write)] : undefined;
  const isRefused = culprit || exitCode === EXIT.denied;
  const inDoubt = sent.length && !isRefused ? rangeOf(sent) : undefined;
  const { done, stored, skipped } = outcome;
  const span = ([first, last]: number[]) => (first === last ? `${unit} ${first}` : `${unit}s ${first} to ${last}`);
  const sentences = [
    `${culprit ? `${unit} ${culprit.at}: ` : ""}${message.replace(/^objects\[\d+\]: /, "").replace(/\.$/, "")}.`,
    done && `Stored: ${span(done)} (${stored} written, ${skipped} already there).`,
    inDoubt && `Unconfirmed, and stored either all or not at all: ${span(inDoubt)}.`,
    done || inDoubt ? "Nothing after that was stored." : "Nothing was stored.",
    `Running it again${existing === "fail" ? " with --existing skip" : ""} stores the rest and makes no duplicates.`,
  ];
  const facts = { ...details, ...outcome, inDoubt, failedAt: culprit?.at };
  return new CliError(sentences.filter(Boolean).join(" "), exitCode, facts);
}
