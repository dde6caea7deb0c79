import { PlinthError } from "plinth-sdk";

const WORDING: Partial<Record<PlinthError["reason"], string>> = {
  ERROR_REASON_LOGIN_FAILED: "That address or password is wrong.",
  ERROR_REASON_LOGIN_LOCKED: "Too many attempts. Please wait a quarter of an hour.",
  ERROR_REASON_ALREADY_EXISTS: "That address has an account already.",
};

/** Returns the visitor's message for a call that Plinth refused. Any other error is thrown again. */
export function explain(error: unknown): string {
  if (!(error instanceof PlinthError)) throw error;
  const wording = WORDING[error.reason];
  if (wording) return wording;
  if (error.status === "INVALID_ARGUMENT") return error.message;
  throw error;
}
