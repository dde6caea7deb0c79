import { retry } from "../../lib/concurrency/backoff.js";
import type { Platform } from "../../platform/index.js";
import { Poller } from "../../platform/queue/poller.js";
import { attempt } from "./attempt.js";
import { type LeasedMail, type Outcome, secondsUntilDue, settle, takeMail } from "./queue.js";
import type { MailSettings, SmtpServer } from "./settings.js";

/** The worker polls at least this often, to find messages that another replica has left behind. */
const MAX_POLL_MS = 30_000;
const MIN_POLL_MS = 100;
const STOP_MS = 5000;
const MAX_SETTLE_ATTEMPTS = 10;

const pollDelayMs = (seconds: number) => Math.max(MIN_POLL_MS, Math.min(seconds * 1000, MAX_POLL_MS));

/** Sends the messages that are due, a few at a time, and sleeps until the next is due or `wake` is called. */
export class MailWorker extends Poller {
  private readonly sending = new Map<AbortController, Promise<void>>();

  constructor(
    private readonly platform: Platform,
    private readonly settings: MailSettings & { server: SmtpServer },
  ) {
    super();
  }

  /** Waits briefly for the attempts that are under way. A message whose attempt is aborted stays in the outbox. */
  override async stop(): Promise<void> {
    await super.stop();
    const deadline = setTimeout(() => {
      for (const controller of this.sending.keys()) controller.abort(new Error("the server was stopped"));
    }, STOP_MS);
    await Promise.all(this.sending.values());
    clearTimeout(deadline);
  }

  /** Starts an attempt for each due message while connections are free. */
  protected async poll(): Promise<number> {
    const { database, log } = this.platform;
    while (this.sending.size < this.settings.connections && !this.isStopped) {
      const seconds = await secondsUntilDue(database.sql);
      const mail = seconds <= 0 && (await takeMail(database.sql, this.settings.leaseSeconds));
      if (!mail) return pollDelayMs(seconds);
      const controller = new AbortController();
      const sent = this.send(mail, controller)
        .catch((err) => log.error({ err, mail: mail.id }, "an attempt to send mail was not recorded"))
        .then(() => {
          this.sending.delete(controller);
          this.wake();
        });
      this.sending.set(controller, sent);
    }
    return MAX_POLL_MS;
  }

  protected onPollFailed(err: unknown): number {
    this.platform.log.warn({ err }, "the outbox cannot be read");
    return pollDelayMs(this.settings.leaseSeconds / 3);
  }

  private async send(mail: LeasedMail, controller: AbortController): Promise<void> {
    const { keyring, log } = this.platform;
    const { timeoutSeconds } = this.settings;
    const abort = (why: string) => controller.abort(new Error(why));
    const timeout = setTimeout(abort, timeoutSeconds * 1000, `the SMTP server took more than ${timeoutSeconds} s`);
    // Another replica may take the message once the lease has expired, so this one must have stopped sending by then.
    mail.lease.keepAlive({ onExpiring: () => abort("the lease could not be renewed") });
    try {
      const outcome = await attempt(mail, this.settings, keyring, controller.signal);
      const { error, retrySeconds } = outcome;
      if (error) log.warn({ mail: mail.id, attempt: mail.attempts, error, retrySeconds }, "mail was not sent");
      await this.settleWithRetries(mail, outcome);
    } finally {
      clearTimeout(timeout);
      await mail.lease.abandon();
    }
  }

  /** Keeps trying for about one term of the lease, because a message whose outcome is not recorded is sent again. */
  private settleWithRetries(mail: LeasedMail, outcome: Outcome): Promise<void> {
    const delayMs = (this.settings.leaseSeconds * 1000) / MAX_SETTLE_ATTEMPTS;
    return retry(
      () => settle(this.platform.database.sql, mail, outcome),
      (_, failures) => (failures < MAX_SETTLE_ATTEMPTS && !this.isStopped ? delayMs : undefined),
    );
  }
}
