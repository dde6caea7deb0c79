// Renders Identity's mail in a locale, and addresses it. Of the site's mail rules only the recipient override applies,
// which needs identity:admin.
import { invalidField, quote } from "../../../api/errors.js";
import { checkLocale, withParents } from "../../../api/locales.js";
import type { Message } from "../../mail/index.js";
import { type Fields, member } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import type { ResolvedUserType } from "../user-type.js";

/** Returns the locale that the call asks for, or the empty string. */
export function requestedLocale({ visitor }: IdentityCall): string {
  const locale = checkLocale(visitor.locale ?? "", "locale");
  try {
    Intl.getCanonicalLocales(locale || []);
  } catch {
    throw invalidField("locale", `must be a BCP 47 tag such as "de-CH", or empty, not ${quote(locale)}`);
  }
  return locale;
}

/** Returns the locale in a user's fields, where "de_CH" also counts. A value that is no locale stops no mail. */
export function localeOf({ settings: { mail } }: ResolvedUserType, fields: Fields): string {
  const value = mail.localeField && member(fields, mail.localeField);
  try {
    const locale = checkLocale(typeof value === "string" ? value.trim().replaceAll("_", "-") : "", "locale");
    Intl.getCanonicalLocales(locale || []);
    return locale;
  } catch {
    return "";
  }
}

/** Renders the templates of a folder. `paramsIn` gets the locale of those that were found, or the empty string. */
export function renderMail(
  { identity, userType, context }: IdentityCall,
  folder: string,
  locale: string,
  paramsIn: (locale: string) => Record<string, string>,
) {
  const params = (found: string) => ({ USER_TYPE: userType.name, LOCALE: found, ...paramsIn(found) });
  return identity.renderAccountMail(folder, locale ? withParents([locale]) : [], params, context);
}

/** Checks that the site can send mail now. Returns the sender, and the function that makes a message to an address. */
export async function envelopeFor({ identity: { outbox }, userType, caller }: IdentityCall) {
  const sender = outbox.senderFor(userType.settings.mail.sender);
  await outbox.checkCapacityForToken(caller.site.id);
  const override = await outbox.recipientOverride(caller.site);
  function messageTo(address: string, { subject, text, html }: Pick<Message, "subject" | "text" | "html">): Message {
    const recipients = override({ to: [{ address, name: "" }], cc: [], bcc: [] });
    return { sender, ...recipients, replyTo: [], subject, text, html, attachments: [], headerTime: undefined };
  }
  return { sender, messageTo };
}
