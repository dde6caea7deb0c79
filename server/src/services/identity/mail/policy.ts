import { milliseconds } from "../../../api/duration.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkMailbox } from "../../mail/index.js";
import type { ResolvedUserType } from "../user-type.js";

const TOKEN_SLOT = "{token}";
const DAY_MS = 86_400_000;

export function checkMailPolicy({ mail, mailLogin, emailField, loginFields }: ResolvedUserType["settings"]): void {
  if (mail.sender) checkMailbox(mail.sender, "user_type.mail.sender");
  if (mail.recoveryUrl) checkPage(mail.recoveryUrl, "mail.recovery_url");
  if (mail.verificationUrl) checkPage(mail.verificationUrl, "mail.verification_url");
  if (mail.localeField === "__proto__") throw invalidField("user_type.mail.locale_field", "is reserved");
  if (!mailLogin) return;
  checkPage(mailLogin.loginUrl, "mail_login.login_url");
  if (!loginFields.some(({ field }) => field === emailField))
    throw invalidField("user_type.mail_login", `needs the email_field ${quote(emailField)} among the login_fields`);
  const lifetimes = [
    ["login_token_for", mailLogin.loginTokenFor, DAY_MS],
    ["invitation_for", mailLogin.invitationFor, 90 * DAY_MS],
  ] as const;
  for (const [field, duration, maxMs] of lifetimes) {
    if (milliseconds(duration) <= 0 || milliseconds(duration) > maxMs)
      throw invalidField(`user_type.mail_login.${field}`, `must be from a millisecond to ${inWords(maxMs)}`);
  }
}

function checkPage(url: string, field: string): void {
  // A token in the host name would leak to every DNS resolver.
  const isUsable = url.length <= 500 && /^https?:\/\/[^\s/?#{]+([/?#]\S*)?$/i.test(url) && URL.canParse(url);
  if (!isUsable)
    throw invalidField(`user_type.${field}`, `must be an http or https URL of up to 500 characters, not ${quote(url)}`);
}

export function linkTo(page: string, token: string): string {
  const url = new URL(page.replaceAll(TOKEN_SLOT, token));
  if (!page.includes(TOKEN_SLOT)) url.searchParams.set("token", token);
  return url.href;
}

/** Formats a duration such as "1 hour" or "90 minutes", in English unless Intl knows the locale. */
export function inWords(ms: number, locale = ""): string {
  const seconds = Math.ceil(ms / 1000);
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
  const [unit, size] = units.find(([, size]) => seconds % size === 0) ?? ["second", 1];
  return new Intl.NumberFormat([locale || "en", "en"], { style: "unit", unit, unitDisplay: "long" }).format(
    seconds / size,
  );
}
