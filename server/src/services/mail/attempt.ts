import { backoffMs } from "../../lib/concurrency/backoff.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { LeasedMail, Outcome } from "./queue.js";
import type { MailSettings, SmtpServer } from "./settings.js";
import { type SmtpFailure, transmit } from "./smtp.js";

export const BODY_PURPOSE = "mail body";
const MAX_RETRY_DELAY_MS = 3_600_000;

/** Sends a message to the recipients that still wait for it, and decides whether to retry. */
export async function attempt(
  mail: LeasedMail,
  settings: MailSettings & { server: SmtpServer },
  keyring: Keyring,
  signal: AbortSignal,
): Promise<Outcome> {
  const done = new Set([...mail.accepted, ...mail.refused.map(({ address }) => address)]);
  const to = mail.recipients.filter((address) => !done.has(address));
  const giveUp = (error: string) => to.map((address) => ({ address, error, summary: error, isPermanent: true }));

  async function send(): Promise<SmtpFailure[]> {
    const bytes = keyring.openBytes(BODY_PURPOSE, mail.body);
    if (!bytes) return giveUp("the stored message cannot be decrypted");
    if (mail.token_expire_time && mail.token_expire_time < new Date()) return giveUp("its link has expired");
    const failures = await transmit(settings.server, { from: mail.sender, to, bytes }, signal);
    // A spam filter's reply may quote the link, and so reveal its token.
    return mail.token_expire_time ? failures.map((failure) => ({ ...failure, error: failure.summary })) : failures;
  }

  const failures = await send();
  const final = failures.filter(({ isPermanent }) => isPermanent || mail.attempts >= settings.attempts);
  const delayMs = backoffMs({ firstMs: settings.retrySeconds * 1000, maxMs: MAX_RETRY_DELAY_MS }, mail.attempts);
  return {
    accepted: [...mail.accepted, ...to.filter((address) => !failures.some((failure) => failure.address === address))],
    refused: [...mail.refused, ...final.map(({ address, error }) => ({ address, errorMessage: error }))],
    error: failures.at(-1)?.error,
    retrySeconds: final.length < failures.length ? delayMs / 1000 : undefined,
  };
}
