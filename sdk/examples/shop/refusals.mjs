import { PlinthError } from "plinth-sdk";

const WORDING = {
  LOGIN_FAILED: "That address or password is wrong.",
  LOGIN_LOCKED: "Too many attempts. Wait a quarter of an hour, or reset your password.",
  ALREADY_EXISTS: "That address has an account already.",
  TOKEN_INVALID: "That link has expired, or has been used.",
  SESSION_INSUFFICIENT: "Please give the password of that account.",
  EMAIL_UNCONFIRMED: "Please confirm your address first, with the link that we have sent you.",
  LAST_CREDENTIAL: "You need that to log in. Please add another way first.",
  IMAGE_UNREADABLE: "That file is not an image that we can read.",
  ETAG_MISMATCH: "Someone else has changed this meanwhile, so nothing was done.",
  OVERLOADED: "That was too much at once. Please try again later.",
};

const TOO_LATE = "That took too long, or was begun in another browser. Please start again.";
const WAIT = "Too many attempts. Please wait a quarter of an hour.";

/** A reason means different things to the visitor in different forms. `otherwise` covers the reasons not listed. */
const WORDING_BY_FORM = {
  provider: {
    TOKEN_INVALID: TOO_LATE,
    ALREADY_EXISTS:
      "That address or account is in use here already. Log in the way you did before, and connect it under “Ways to log in”.",
    FETCH_FAILED: "We could not reach that service. Please try again, or choose another way.",
    otherwise: "That service did not log you in. Please try again, or choose another way.",
  },
  passkey: {
    TOKEN_INVALID: TOO_LATE,
    otherwise: "That passkey does not work for this account. Please choose another way.",
  },
  link: { otherwise: WORDING.TOKEN_INVALID },
  code: {
    LOGIN_LOCKED: "Too many wrong codes. Please open the link in our message instead.",
    otherwise: "That code is wrong, has expired, or has been used.",
  },
  secondStep: { TOKEN_INVALID: TOO_LATE, LOGIN_LOCKED: WAIT, otherwise: "That code is wrong, or has been used." },
  methods: {
    TOKEN_INVALID: TOO_LATE,
    SESSION_INSUFFICIENT: "Please confirm your address first, on your account's page.",
    otherwise: "Nothing was changed. Please go back, and try again.",
  },
};
const VISITORS_FAULTS = ["INVALID_ARGUMENT", "FAILED_PRECONDITION", "NOT_FOUND"];

/** Returns the visitor's message for a call that Plinth refused, or undefined if the error is the shop's own. */
export function explain(error, form) {
  if (!(error instanceof PlinthError)) return undefined;
  const reason = error.reason.replace("ERROR_REASON_", "");
  const general = WORDING[reason] ?? (VISITORS_FAULTS.includes(error.status) ? error.message : undefined);
  if (!general || ["OVERLOADED", "EMAIL_UNCONFIRMED", "LAST_CREDENTIAL"].includes(reason)) return general;
  return WORDING_BY_FORM[form]?.[reason] ?? WORDING_BY_FORM[form]?.otherwise ?? general;
}
