// Composes Identity's mail. The templates are rendered with a placeholder for the token, so nothing that they do or fail
// at can reveal the real one. Of the site's mail rules only the recipient override applies, which needs identity:admin.
import { PlinthError, quote } from "../../../api/errors.js";
import type { IdentityCall } from "../call.js";
import { newToken } from "../tokens.js";
import { lifetimeOf, type Purpose } from "../users/mailed-tokens.js";
import { inWords, linkTo } from "./policy.js";
import { chargeClient } from "./quotas.js";

/** A draft gives a rendered message its recipient and its token, and returns the function that enqueues it. */
export type Draft = Awaited<ReturnType<typeof draftFor>>;

export async function draftFor(call: IdentityCall, purpose: Purpose, isAddressChange: boolean) {
  const { identity, userType, context, siteId } = call;
  const { outbox } = identity;
  const policy = userType.settings.mail;
  const flow = purpose === "recovery" ? "recovery" : "verification";
  // Caught mail needs no set-up, and its stand-in link says what is missing.
  const url = policy[`${flow}Url`] || (outbox.catchesMail && `https://${flow}-url-not-set.invalid/`);
  if (!url) {
    const setting = `mail.${flow}_url`;
    throw new PlinthError("MAIL_NOT_CONFIGURED", `the user type ${quote(userType.name)} has no ${setting}`, {
      setting,
    });
  }
  await chargeClient(call);
  const sender = outbox.senderFor(policy.sender);
  await outbox.checkCapacityForToken(siteId);
  const override = await outbox.recipientOverride(context.caller.site);

  const placeholder = newToken().token;
  const folder = `/bits/mail/${isAddressChange ? "address-change" : flow}`;
  const params = {
    LINK: linkTo(url, placeholder),
    HOST: new URL(url).hostname,
    LIFETIME: inWords(lifetimeOf(call, purpose)),
    USER_TYPE: userType.name,
  };
  const { subject, text, html } = await identity.renderAccountMail(folder, params, context);
  if (!text.includes(placeholder) && !html.includes(placeholder)) {
    const location = { path: `${folder}/text`, line: "1", column: "1" };
    const message = `${location.path}, line 1, column 1: the text or the HTML must show LINK`;
    throw new PlinthError("TEMPLATE_INVALID", message, location);
  }

  const draft = (address: string, token: string, expireTime: Date) => {
    const recipients = override({ to: [{ address, name: "" }], cc: [], bcc: [] });
    const body = { text: text.replaceAll(placeholder, token), html: html.replaceAll(placeholder, token) };
    const message = { sender, ...recipients, replyTo: [], subject, ...body, attachments: [], headerTime: undefined };
    return outbox.prepare(siteId, message, { token: { value: token, expireTime } });
  };
  // An invalid message must fail the call whether or not there is anyone to send it to.
  await draft(sender.address, placeholder, new Date());
  return draft;
}
