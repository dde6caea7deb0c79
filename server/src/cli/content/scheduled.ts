// Defines the --scheduled option, which `content publish` and `content push` share.
import { Option } from "commander";
import { hasReason, type PlinthError } from "#sdk";
import { withMessage } from "../shell/failures.js";

const CHOICES = { keep: "SCHEDULED_VERSIONS_KEEP", drop: "SCHEDULED_VERSIONS_DROP" } as const;
export type ScheduledChoice = keyof typeof CHOICES;

export const scheduledOption = (): Option =>
  new Option("--scheduled <choice>", "what to do with an item's text that is scheduled for later").choices(
    Object.keys(CHOICES),
  );

/** Makes a call with the choice as its field `scheduled`. If the server needs a choice, the error names the option. */
export async function withChoice<Response>(
  choice: ScheduledChoice | undefined,
  call: (scheduled: (typeof CHOICES)[ScheduledChoice] | undefined) => Promise<Response>,
): Promise<Response> {
  return call(choice && CHOICES[choice]).catch((error: PlinthError) => {
    if (!hasReason(error, "WOULD_LOSE_DATA")) throw error;
    throw withMessage(error, `${error.message}: add --scheduled keep or --scheduled drop.`);
  });
}
