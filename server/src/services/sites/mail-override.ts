import type { Caller } from "../../api/caller.js";
import { requireScope } from "../../api/scopes.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { isRecord } from "../../lib/json/is-record.js";

/** Returns the part of a config that diverts mail, as text, or undefined if it diverts none. */
function overrideIn(config: unknown): string | undefined {
  if (!isRecord(config) || !isRecord(config.mailer) || !config.mailer.override_to) return undefined;
  return canonicalJson([config.mailer.override_to, config.mailer.override_except ?? null]);
}

/** The mailbox in `mailer.override_to` gets the users' recovery links, so site:admin alone must not choose it. */
export function checkMailOverride(caller: Caller, stored: unknown, config: unknown): void {
  const override = overrideIn(config);
  if (override && override !== overrideIn(stored))
    requireScope(
      caller,
      "identity:admin",
      "setting mailer.override_to or override_except, which divert recovery links,",
    );
}
