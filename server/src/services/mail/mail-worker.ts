import { detached } from "../../api/call-scope.js";
import { retry } from "../../lib/concurrency/backoff.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Log } from "../../platform/telemetry/log.js";
import { attempt } from "./attempt.js";
import type { Leased, Leases, Outcome } from "./leases.js";
import type { MailSettings, SmtpServer } from "./settings.js";

/** Between looks for what another replica has left behind. */
const LONGEST_REST_SECONDS = 30;
const SHORTEST_REST_SECONDS = 0.1;
const STOP_MS = 5000;
const SETTLE_TRIES = 10;

/** Sends what is due, a few messages at a time. */
export class MailWorker {
  private readonly sending = new Map<AbortController, Promise<void>>();
  private looking: Promise<void> | undefined;
  private isWanted = false;
  private isStopping = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly leases: Leases,
    private readonly settings: MailSettings & { server: SmtpServer },
    private readonly keyring: Keyring,
    private readonly log: Log,
  ) {}

  wake(): void {
    this.isWanted = true;
    if (this.looking || this.isStopping) return;
    this.isWanted = false;
    clearTimeout(this.timer);
    this.looking = detached(() => this.startWhatIsDue())
      .catch((err) => {
        this.log.warn({ err }, "the outbox cannot be read");
        return this.settings.leaseSeconds / 3;
      })
      .then((seconds) => {
        const rest = Math.max(SHORTEST_REST_SECONDS, Math.min(seconds, LONGEST_REST_SECONDS));
        this.timer = setTimeout(() => this.wake(), rest * 1000);
        this.looking = undefined;
        if (this.isWanted) this.wake();
      });
  }

  /** A message that is cut short stays in the outbox. */
  async stop(): Promise<void> {
    this.isStopping = true;
    await this.looking;
    clearTimeout(this.timer);
    const cut = setTimeout(() => {
      for (const control of this.sending.keys()) control.abort(new Error("the server was stopped"));
    }, STOP_MS);
    await Promise.all(this.sending.values());
    clearTimeout(cut);
  }

  /** Returns the seconds until there is more to do. */
  private async startWhatIsDue(): Promise<number> {
    while (this.sending.size < this.settings.connections && !this.isStopping) {
      const seconds = await this.leases.secondsUntilDue();
      const mail = seconds <= 0 && (await this.leases.take());
      if (!mail) return seconds;
      const control = new AbortController();
      const sent = this.send(mail, control)
        .catch((err) => this.log.error({ err, mail: mail.id }, "an attempt to send mail was not recorded"))
        .then(() => {
          this.sending.delete(control);
          this.wake();
        });
      this.sending.set(control, sent);
    }
    return LONGEST_REST_SECONDS;
  }

  private async send(mail: Leased, control: AbortController): Promise<void> {
    const { timeoutSeconds } = this.settings;
    const abort = (why: string) => control.abort(new Error(why));
    const timeout = setTimeout(abort, timeoutSeconds * 1000, `the SMTP server took more than ${timeoutSeconds} s`);
    // Another replica may take the message once the lease has expired, so this one must have stopped sending by then.
    mail.lease.keepAlive({ onExpiring: () => abort("the lease could not be renewed") });
    try {
      const outcome = await attempt(mail, this.settings, this.keyring, control.signal);
      const { error, retrySeconds } = outcome;
      if (error) this.log.warn({ mail: mail.id, attempt: mail.attempts, error, retrySeconds }, "mail was not sent");
      await this.settle(mail, outcome);
    } finally {
      clearTimeout(timeout);
      await mail.lease.abandon();
    }
  }

  /** Keeps trying for about one term of the lease, because a message whose outcome is not recorded is sent again. */
  private settle(mail: Leased, outcome: Outcome): Promise<void> {
    const delayMs = (this.settings.leaseSeconds * 1000) / SETTLE_TRIES;
    return retry(
      () => this.leases.settle(mail, outcome),
      (_, failures) => (failures < SETTLE_TRIES && !this.isStopping ? delayMs : undefined),
    );
  }
}
