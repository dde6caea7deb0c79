// Applies the --scheduled option, which `content publish` and `content push` share.
import { withAdvice } from "../shell/failures.js";

export const SCHEDULED = { keep: "SCHEDULED_VERSIONS_KEEP", drop: "SCHEDULED_VERSIONS_DROP" } as const;
export type ScheduledChoice = keyof typeof SCHEDULED;

/** Makes a call with the choice as its field `scheduled`. If the server needs a choice, the error names the option. */
export function withChoice<Response>(
  choice: ScheduledChoice | undefined,
  call: (scheduled: (typeof SCHEDULED)[ScheduledChoice] | undefined) => Promise<Response>,
): Promise<Response> {
  const advise = ({ message }: Error) => `${message}: add --scheduled keep or --scheduled drop.`;
  return withAdvice(call(choice && SCHEDULED[choice]), advise);
}
