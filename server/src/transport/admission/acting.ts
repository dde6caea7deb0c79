// A call with the metadata `plinth-session` acts for a visitor, and so gets only what the collections' rules allow.
import { PlinthError } from "../../api/errors.js";
import type { MethodRules } from "./descriptors.js";

export const SESSION_HEADER = "plinth-session";

/** A method that has no rules for visitors refuses a session, as ignoring it would give the visitor all that the key has. */
export function requireActing({ actsForUsers, scope }: MethodRules): void {
  if (actsForUsers) return;
  const message = `this method cannot act for a user; call it without the metadata "${SESSION_HEADER}"`;
  throw new PlinthError("SCOPE_MISSING", message, { scope });
}

export const sessionEnded = (): PlinthError =>
  new PlinthError("SESSION_INSUFFICIENT", "the session that the call acts for has ended; log in", {
    needs: "verified",
  });
