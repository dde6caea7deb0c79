import { setTimeout as sleep } from "node:timers/promises";
import { detached } from "../../api/call-scope.js";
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
    const { leaseSeconds, timeoutSeconds } = this.settings;
    const abortAfter = (seconds: number, why: string) =>
      setTimeout(() => control.abort(new Error(why)), seconds * 1000);
    const timeout = abortAfter(timeoutSeconds, `the SMTP server took more than ${timeoutSeconds} s`);
    // Another replica may take the message once the lease has run out, so this one must have let go by then.
    const lapse = abortAfter(leaseSeconds * 0.9, "the lease could not be renewed");
    const renew = async () => (await this.leases.renew(mail).catch(() => false)) && lapse.refresh();
    const renewal = setInterval(renew, leaseSeconds * 250);
    try {
      const outcome = await attempt(mail, this.settings, this.keyring, control.signal);
      const { error, retrySeconds } = outcome;
      if (error) this.log.warn({ mail: mail.id, attempt: mail.attempts, error, retrySeconds }, "mail was not sent");
      await this.settle(mail, outcome);
    } finally {
      clearInterval(renewal);
      for (const timer of [timeout, lapse]) clearTimeout(timer);
    }
  }

  /** If this is lost, the message goes out again. */
  private async settle(mail: Leased, outcome: Outcome): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.leases.settle(mail, outcome);
      } catch (error) {
        if (tries === SETTLE_TRIES || this.isStopping) throw error;
      }
      await sleep(this.settings.leaseSeconds * 100);
    }
  }
}
