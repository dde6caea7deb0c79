import { invalidFields, PlinthError, quote } from "../../../api/errors.js";
import { isAddress } from "../../../lib/text/email-address.js";
import { type Fields, member } from "../../object-store/index.js";
import type { ResolvedUserType } from "../user-type.js";

/** Returns the empty string if the user has no address. */
export function emailOf({ settings }: ResolvedUserType, fields: Fields): string {
  const email = member(fields, settings.emailField);
  return typeof email === "string" ? email.trim() : "";
}

export function isEmailVerified(
  userType: ResolvedUserType,
  fields: Fields,
  verified: string | null | undefined,
): boolean {
  // Only ASCII letters are folded, as straße.example and strasse.example are two domains.
  const lower = (email: string) => email.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return !!verified && lower(verified) === lower(emailOf(userType, fields));
}

/** Tells whether the type's `require_confirmed_email` shuts the user out. */
export const lacksConfirmedEmail = (
  userType: ResolvedUserType,
  fields: Fields,
  verified: string | null | undefined,
): boolean => userType.settings.requireConfirmedEmail && !isEmailVerified(userType, fields, verified);

export const emailUnconfirmed = () =>
  new PlinthError("EMAIL_UNCONFIRMED", "the user must confirm their e-mail address before they can log in");

/** Tells whether Plinth mails recovery, verification or login links to the type's users. */
export const mailsLinks = ({ settings: { mail, mailLogin } }: ResolvedUserType): boolean =>
  !!(mail.recoveryUrl || mail.verificationUrl || mailLogin);

export function checkEmail(email: unknown, field: string): void {
  if (typeof email !== "string" || !isAddress(email))
    throw invalidFields([{ field, description: `must be an e-mail address, not ${quote(email)}`, reason: "TYPE" }]);
}
