// A call with the metadata `plinth-session` acts for a visitor, and so gets only what the collections' rules allow.
import type { ActingFor, Caller } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import type { MethodRules } from "./descriptors.js";

export const SESSION_HEADER = "plinth-session";

/** A visitor never has these scopes, which would let a write or a template change protected fields or other users. */
const ADMINISTRATIVE = ["*", "root", "site:admin", "identity:admin", "identity:recover"];

export const actingCaller = (caller: Caller, actingFor: ActingFor): Caller => ({
  ...caller,
  scopes: new Set([...caller.scopes].filter((scope) => !ADMINISTRATIVE.includes(scope))),
  actingFor,
});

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
