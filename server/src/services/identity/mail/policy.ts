import type { MailPolicy } from "#gen/identity.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkMailbox } from "../../mail/index.js";

const TOKEN_SLOT = "{token}";

export function checkMailPolicy({ recoveryUrl, verificationUrl, sender }: MailPolicy): void {
  if (sender) checkMailbox(sender, "user_type.mail.sender");
  for (const [field, url] of Object.entries({ recovery_url: recoveryUrl, verification_url: verificationUrl })) {
    // A token in the host name would leak to every DNS resolver.
    const isUsable = url.length <= 500 && /^https?:\/\/[^\s/?#{]+([/?#]\S*)?$/i.test(url) && URL.canParse(url);
    if (url && !isUsable) {
      throw invalidField(
        `user_type.mail.${field}`,
        `must be an http or https URL of up to 500 characters, not ${quote(url)}`,
      );
    }
  }
}

export function linkTo(page: string, token: string): string {
  const url = new URL(page.replaceAll(TOKEN_SLOT, token));
  if (!page.includes(TOKEN_SLOT)) url.searchParams.set("token", token);
  return url.href;
}

/** Formats a duration in English, such as "1 hour" or "90 minutes". */
export function inWords(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
  const [unit, size] = units.find(([, size]) => seconds % size === 0) ?? ["second", 1];
  return new Intl.NumberFormat("en", { style: "unit", unit, unitDisplay: "long" }).format(seconds / size);
}
