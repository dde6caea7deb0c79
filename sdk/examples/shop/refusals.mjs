import { PlinthError } from "plinth-sdk";

const WORDING = {
  ERROR_REASON_LOGIN_FAILED: "That address or password is wrong.",
  ERROR_REASON_LOGIN_LOCKED: "Too many attempts. Wait a quarter of an hour, or reset your password.",
  ERROR_REASON_ALREADY_EXISTS: "That address has an account already.",
  ERROR_REASON_TOKEN_INVALID: "That link has expired, or has been used.",
  ERROR_REASON_SESSION_INSUFFICIENT: "Please give the password of that account.",
  ERROR_REASON_IMAGE_UNREADABLE: "That file is not an image that we can read.",
  ERROR_REASON_ETAG_MISMATCH: "Someone else has changed this meanwhile, so nothing was done.",
  ERROR_REASON_OVERLOADED: "That was too much at once. Please try again later.",
};
const VISITORS_FAULTS = ["INVALID_ARGUMENT", "FAILED_PRECONDITION", "NOT_FOUND"];

/** Returns the visitor's message for a call that Plinth refused, or undefined if the error is the shop's own. */
export function explain(error) {
  if (!(error instanceof PlinthError)) return undefined;
  return WORDING[error.reason] ?? (VISITORS_FAULTS.includes(error.status) ? error.message : undefined);
}
