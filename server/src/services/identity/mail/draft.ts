// Composes the mail that carries a link. The templates are rendered with placeholders for the token and the code, so
// nothing that they do or fail at can reveal the real ones.
import { PlinthError, quote } from "../../../api/errors.js";
import type { Fields } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { newToken } from "../tokens.js";
import { lifetimeOf, type Purpose } from "../users/mailed-tokens.js";
import { inWords, linkTo } from "./policy.js";
import { chargeClient } from "./quotas.js";
import { envelopeFor, localeOf, renderMail, requestedLocale } from "./render.js";

/** A draft gives a rendered message its recipient and its token, and returns the function that enqueues it. */
export type Draft = Awaited<ReturnType<typeof draftWithLink>>;

interface LinkMail {
  /** The folder of the templates. */
  folder: string;
  /** The site's page that the link leads to. */
  url: string;
  lifetimeMs: number;
  /** The templates also get CODE, and may show it in place of the link. */
  hasCode?: boolean;
}

/** Drafts a recovery or verification message. */
export async function draftFor(call: IdentityCall, purpose: Purpose, isAddressChange: boolean): Promise<Draft> {
  const { identity, userType } = call;
  const flow = purpose === "recovery" ? "recovery" : "verification";
  // Caught mail needs no set-up, and its stand-in link says what is missing.
  const url =
    userType.settings.mail[`${flow}Url`] || (identity.outbox.catchesMail && `https://${flow}-url-not-set.invalid/`);
  if (!url) throw notConfigured(call, `mail.${flow}_url`);
  const folder = `/bits/mail/${isAddressChange ? "address-change" : flow}`;
  return draftWithLink(call, { folder, url, lifetimeMs: lifetimeOf(call, purpose) });
}

export const notConfigured = ({ userType }: IdentityCall, setting: string) =>
  new PlinthError("MAIL_NOT_CONFIGURED", `the user type ${quote(userType.name)} has no ${setting}`, { setting });

/** Does all that the site's settings can make fail, so call it before a user is looked up. */
export async function draftWithLink(call: IdentityCall, { folder, url, lifetimeMs, hasCode }: LinkMail) {
  const { outbox, log } = call.identity;
  const requested = requestedLocale(call);
  await chargeClient(call);
  const { sender, messageTo } = await envelopeFor(call);
  const [tokenSlot, codeSlot] = [newToken().token, newToken().token];

  async function render(locale: string) {
    const parts = await renderMail(call, folder, locale, (found) => ({
      LINK: linkTo(url, tokenSlot),
      HOST: new URL(url).hostname,
      LIFETIME: inWords(lifetimeMs, found),
      ...(hasCode && { CODE: codeSlot }),
    }));
    if (![tokenSlot, codeSlot].some((slot) => (parts.text + parts.html).includes(slot))) {
      const location = { path: parts.textPath, line: "1", column: "1" };
      const message = `${location.path}, line 1, column 1: the text or the HTML must show LINK${hasCode ? " or CODE" : ""}`;
      throw new PlinthError("TEMPLATE_INVALID", message, location);
    }
    // An invalid message must fail the call whether or not there is anyone to send it to.
    await outbox.prepare(call.siteId, messageTo(sender.address, parts), {});
    return parts;
  }
  const standard = await render(requested);

  /** A fault in the templates of a user's own locale must not fail the call, as that would reveal the user. */
  async function partsFor(fields: Fields) {
    const locale = requested ? "" : localeOf(call.userType, fields);
    if (!locale) return standard;
    return render(locale).catch((err) => {
      log.warn({ err, site: call.caller.site.name, folder, locale }, "mail was sent without its translation");
      return standard;
    });
  }

  return async (address: string, token: string, expireTime: Date, { fields = {} as Fields, code = "" } = {}) => {
    const { subject, text, html } = await partsFor(fields);
    const fill = (part: string) => part.replaceAll(tokenSlot, token).replaceAll(codeSlot, code);
    const message = messageTo(address, { subject, text: fill(text), html: fill(html) });
    return outbox.prepare(call.siteId, message, { token: { value: token, expireTime } });
  };
}
