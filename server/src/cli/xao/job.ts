// What the parts of an import share, and the one rule by which each decides what to write.
import { hasReason, PlinthError } from "#sdk";
import { PlinthError as RuleError } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { decide } from "../folders/compare.js";
import { REFUSALS } from "../records/batch-import.js";
import type { Cli } from "../shell/context.js";
import { isFatal } from "../shell/failures.js";
import type { Interruption } from "../shell/interruption.js";
import type { DiskMap } from "./disk-map.js";
import type { Dump } from "./dump.js";
import type { Journal } from "./journal.js";
import type { Report } from "./report.js";

export interface XaoFlags {
  /** This is false with --no-templates. */
  templates?: string[] | false;
  encoding?: string;
  keep?: string[];
  journal?: string;
  dryRun?: boolean;
  force?: boolean;
  delete?: boolean;
}

export interface Job {
  cli: Cli;
  flags: XaoFlags;
  limits: Limits;
  dump: Dump;
  /** The old site's bytes are text in this encoding. */
  encoding: string;
  journal: Journal;
  report: Report;
  /** This holds what the run remembers about single objects, under keys that start with a word for their purpose. */
  marks: DiskMap;
  interruption: Interruption;
}

/** `source` and `target` are the digests of a thing in the dump and in the site. One is undefined where it is missing. */
export interface Change {
  kind: string;
  name: string;
  source: string | undefined;
  target: string | undefined;
}

export const digestOf = (value: unknown): string | undefined =>
  value === undefined ? undefined : digest(canonicalJson(value)).toString("hex");

/** Tells whether to write the dump's version. If not, the reason has been counted and reported. */
export function shouldWrite({ journal, report, flags }: Job, { kind, name, source, target }: Change): boolean {
  const action = decide({ source, target, base: journal.get(kind, name) }, flags);
  if (action === "none") {
    journal.set(kind, name, source);
    if (source) report.count(kind, "unchanged");
  } else if (action === "keep" || action === "conflict") {
    report.count(kind, "kept");
    if (!source && !flags.delete) report.add("removed", `These ${kind}s stay, unless you pass --delete.`, name);
    else report.add(action === "keep" ? "kept" : "conflict", `These ${kind}s:`, name);
  } else return true;
  return false;
}

export function markWritten({ journal, report }: Job, { kind, name, source, target }: Change): void {
  journal.set(kind, name, source);
  report.count(kind, !source ? "deleted" : target ? "updated" : "created");
}

/** Calls `write` if the dump's version should be stored, and reports a refusal. Returns whether the site now has that version. */
export async function reconcile(job: Job, change: Change, write: () => Promise<unknown>): Promise<boolean> {
  job.interruption.check();
  if (!shouldWrite(job, change)) return change.source === change.target;
  try {
    if (!job.flags.dryRun) await write();
  } catch (error) {
    reportRefusal(job, change.kind, change.name, error);
    return false;
  }
  markWritten(job, change);
  return true;
}

/** Reports that one thing breaks a rule, by the server's word or by a local check. Any other error ends the import. */
export function reportRefusal({ report }: Job, kind: string, name: string, error: unknown): void {
  const isRefusal =
    error instanceof PlinthError &&
    !isFatal(error) &&
    (REFUSALS.includes(error.status) || hasReason(error, "ETAG_MISMATCH") || hasReason(error, "LIMIT_EXCEEDED"));
  if (!isRefusal && !(error instanceof RuleError)) throw error;
  report.skip(kind, `${name} (${error.message.replace(/^\w+\[\d+\]\S*: /, "")})`, `Plinth refuses these ${kind}s:`);
}

export function unlessMissing<Response>(call: Promise<Response>): Promise<Response | undefined> {
  return call.catch((error) => {
    if (hasReason(error, "NOT_FOUND") && error.metadata.kind !== "site") return undefined;
    throw error;
  });
}
