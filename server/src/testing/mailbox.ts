import type { CaughtMail } from "../api/caught-mail.js";

/** This is less than the 5 seconds that Vitest and Jest give a test, so that the mailbox's error is the one shown. */
const DEFAULT_TIMEOUT_MS = 4000;

/** The mail that a test server has caught. An address matches `to`, `cc` and `bcc`, in any letter case. */
export interface Mailbox {
  /**
   * Returns the oldest message, to this address if one is given, that `waitFor` has not returned before. If there is
   * none, it waits for one, by default for 4 seconds, and then rejects.
   */
  waitFor(address?: string, options?: { timeoutMs?: number }): Promise<CaughtMail>;
  /** Returns the messages of all calls that have returned, oldest first, and only those to an address if one is given. */
  list(address?: string): Promise<CaughtMail[]>;
}

const recipientsOf = ({ to, cc, bcc }: CaughtMail) => [...to, ...cc, ...bcc];

const isFor = (address: string | undefined) => (mail: CaughtMail) =>
  address === undefined || recipientsOf(mail).some((one) => one.toLowerCase() === address.toLowerCase());

/** `flush` resolves once all the mail that the server has caught so far has been passed to `add`. */
export function createMailbox(flush: () => Promise<void>): { mailbox: Mailbox; add(mail: CaughtMail): void } {
  const messages: CaughtMail[] = [];
  const unread = new Set<CaughtMail>();
  const waiters = new Set<() => void>();

  function waitFor(address?: string, { timeoutMs = DEFAULT_TIMEOUT_MS, ...others } = {}): Promise<CaughtMail> {
    if ((address !== undefined && typeof address !== "string") || Object.keys(others).length)
      return Promise.reject(new TypeError('Call it as waitFor("ann@example.com", { timeoutMs: 100 }).'));
    // The error is made here, so that its stack leads to the test.
    const error = new Error(`No new mail${address === undefined ? "" : ` to ${address}`} came in ${timeoutMs} ms.`);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        waiters.delete(look);
        const seen = [...new Set(messages.flatMap(recipientsOf))].slice(-10);
        error.message += seen.length ? ` There has been mail to ${seen.join(", ")}.` : " The mailbox is empty.";
        reject(error);
      }, timeoutMs);
      function look(): void {
        const mail = [...unread].find(isFor(address));
        if (!mail) return;
        unread.delete(mail);
        waiters.delete(look);
        clearTimeout(timer);
        resolve(mail);
      }
      waiters.add(look);
      look();
    });
  }

  return {
    mailbox: { waitFor, list: (address) => flush().then(() => messages.filter(isFor(address))) },
    add(mail) {
      messages.push(mail);
      unread.add(mail);
      for (const look of waiters) look();
    },
  };
}
