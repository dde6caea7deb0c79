// What the commands that make a release share: their options, and the reports of a release and of a refusal.
import { PlinthError, type Release } from "#sdk";
import { label } from "../../services/content/offline.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { explain, ViolationsError, withAdvice } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

const SCHEDULED = { keep: "SCHEDULED_VERSIONS_KEEP", drop: "SCHEDULED_VERSIONS_DROP" } as const;
export type ScheduledChoice = keyof typeof SCHEDULED;

export interface ReleaseFlags {
  comment?: string;
  author?: string;
  scheduled?: ScheduledChoice;
}

export const withReleaseFlags = (command: Command) =>
  command
    .option("-m, --comment <text>", "a comment for the version history")
    .option("--author <name>", "the author to record in the version history")
    .choice(
      "--scheduled <choice>",
      "what to do with an item's text that is scheduled for later",
      Object.keys(SCHEDULED),
    );

/** Prints what was done, such as "Published", and the release's items. */
export function printRelease(cli: Cli, release: Release, done: string, scheduledFor?: Date): Promise<void> {
  const when = scheduledFor ? `, for ${release.publishTime.toISOString()}` : "";
  const summary = `${done} ${counted(release.items.length, "item")} as the release ${release.id}${when}.`;
  return cli.print(release, [summary, ...release.items.map(label)]);
}

/** Makes a call with the choice as its field `scheduled`. If the server needs a choice, the error names the option. */
export function makeRelease<Response>(
  choice: ScheduledChoice | undefined,
  call: (scheduled: (typeof SCHEDULED)[ScheduledChoice] | undefined) => Promise<Response>,
): Promise<Response> {
  const advise = ({ message }: Error) =>
    `${message}: add ${message.includes("set overwrite_later") ? "--overwrite-later" : "--scheduled keep or --scheduled drop"}.`;
  return withAdvice(call(choice && SCHEDULED[choice]), advise).catch(listViolations);
}

export function listViolations(error: unknown, what = "release"): never {
  if (!(error instanceof PlinthError && error.metadata.violation_count)) throw error;
  const { exitCode, details } = explain(error);
  const [count, listed] = [Number(error.metadata.violation_count), error.violations.length];
  const some = listed < count ? `, of which these are the first ${listed}` : "";
  const message = `The ${what} was refused, and nothing has changed. It has ${counted(count, "violation")}${some}:`;
  throw new ViolationsError(message, exitCode, details);
}
