import { detached } from "../../api/call-scope.js";
import { retry } from "../../lib/concurrency/backoff.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Log } from "../../platform/telemetry/log.js";
import { attempt } from "./attempt.js";
import type { LeasedMail, MailQueue, Outcome } from "./queue.js";
import type { MailSettings, SmtpServer } from "./settings.js";

/** The worker polls at least this often, to find messages that another replica has left behind. */
const MAX_POLL_SECONDS = 30;
const MIN_POLL_SECONDS = 0.1;
const STOP_MS = 5000;
const MAX_SETTLE_ATTEMPTS = 10;

/** Sends the messages that are due, a few at a time, and sleeps until the next is due or `wake` is called. */
export class MailWorker {
  private readonly sending = new Map<AbortController, Promise<void>>();
  private polling: Promise<void> | undefined;
  private pollsAgain = false;
  private isStopping = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly queue: MailQueue,
    private readonly settings: MailSettings & { server: SmtpServer },
    private readonly keyring: Keyring,
    private readonly log: Log,
  ) {}

  wake(): void {
    this.pollsAgain = true;
    if (this.polling || this.isStopping) return;
    this.pollsAgain = false;
    clearTimeout(this.timer);
    this.polling = detached(() => this.startWhatIsDue())
      .catch((err) => {
        this.log.warn({ err }, "the outbox cannot be read");
        return this.settings.leaseSeconds / 3;
      })
      .then((seconds) => {
        const pollSeconds = Math.max(MIN_POLL_SECONDS, Math.min(seconds, MAX_POLL_SECONDS));
        this.timer = setTimeout(() => this.wake(), pollSeconds * 1000);
        this.polling = undefined;
        if (this.pollsAgain) this.wake();
      });
  }

  /** Waits briefly for the attempts that are under way. A message whose attempt is aborted stays in the outbox. */
  async stop(): Promise<void> {
    this.isStopping = true;
    await this.polling;
    clearTimeout(this.timer);
    const deadline = setTimeout(() => {
      for (const controller of this.sending.keys()) controller.abort(new Error("the server was stopped"));
    }, STOP_MS);
    await Promise.all(this.sending.values());
    clearTimeout(deadline);
  }

  /** Starts an attempt for each due message while connections are free, and returns the seconds until the next is due. */
  private async startWhatIsDue(): Promise<number> {
    while (this.sending.size < this.settings.connections && !this.isStopping) {
      const seconds = await this.queue.secondsUntilDue();
      const mail = seconds <= 0 && (await this.queue.take());
      if (!mail) return seconds;
      const controller = new AbortController();
      const sent = this.send(mail, controller)
        .catch((err) => this.log.error({ err, mail: mail.id }, "an attempt to send mail was not recorded"))
        .then(() => {
          this.sending.delete(controller);
          this.wake();
        });
      this.sending.set(controller, sent);
    }
    return MAX_POLL_SECONDS;
  }

  private async send(mail: LeasedMail, controller: AbortController): Promise<void> {
    const { timeoutSeconds } = this.settings;
    const abort = (why: string) => controller.abort(new Error(why));
    const timeout = setTimeout(abort, timeoutSeconds * 1000, `the SMTP server took more than ${timeoutSeconds} s`);
    // Another replica may take the message once the lease has expired, so this one must have stopped sending by then.
    mail.lease.keepAlive({ onExpiring: () => abort("the lease could not be renewed") });
    try {
      const outcome = await attempt(mail, this.settings, this.keyring, controller.signal);
      const { error, retrySeconds } = outcome;
      if (error) this.log.warn({ mail: mail.id, attempt: mail.attempts, error, retrySeconds }, "mail was not sent");
      await this.settle(mail, outcome);
    } finally {
      clearTimeout(timeout);
      await mail.lease.abandon();
    }
  }

  /** Keeps trying for about one term of the lease, because a message whose outcome is not recorded is sent again. */
  private settle(mail: LeasedMail, outcome: Outcome): Promise<void> {
    const delayMs = (this.settings.leaseSeconds * 1000) / MAX_SETTLE_ATTEMPTS;
    return retry(
      () => this.queue.settle(mail, outcome),
      (_, failures) => (failures < MAX_SETTLE_ATTEMPTS && !this.isStopping ? delayMs : undefined),
    );
  }
}
