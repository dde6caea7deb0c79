// What `content publish` and `content push` share in making a release: the option --scheduled, and the report of a refusal.
import { PlinthError } from "#sdk";
import { explain, ViolationsError, withAdvice } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

export const SCHEDULED = { keep: "SCHEDULED_VERSIONS_KEEP", drop: "SCHEDULED_VERSIONS_DROP" } as const;
export type ScheduledChoice = keyof typeof SCHEDULED;

/** Makes a call with the choice as its field `scheduled`. If the server needs a choice, the error names the option. */
export function makeRelease<Response>(
  choice: ScheduledChoice | undefined,
  call: (scheduled: (typeof SCHEDULED)[ScheduledChoice] | undefined) => Promise<Response>,
): Promise<Response> {
  const advise = ({ message }: Error) => `${message}: add --scheduled keep or --scheduled drop.`;
  return withAdvice(call(choice && SCHEDULED[choice]), advise).catch(listViolations);
}

function listViolations(error: unknown): never {
  if (!(error instanceof PlinthError && error.metadata.violation_count)) throw error;
  const { exitCode, details } = explain(error);
  const [count, listed] = [Number(error.metadata.violation_count), error.violations.length];
  const some = listed < count ? `, of which these are the first ${listed}` : "";
  const message = `The release was refused, and nothing has changed. It has ${counted(count, "violation")}${some}:`;
  throw new ViolationsError(message, exitCode, details);
}
