import { CALL_TIMEOUT_MS } from "./wait.mjs";

const isRetryable = (error) => error.status === "UNAVAILABLE" || error.reason === "ERROR_REASON_OVERLOADED";

/** Records the calls to the server, their outcomes, and the problems that were found. */
export class Ledger {
  /** Maps kind and id to `{ id, value, sentAt, acknowledgedAt, result }`. A write without `acknowledgedAt` is in doubt. */
  writes = new Map();
  problems = [];
  /** Lists the calls that have ended during the current fault, as `{ kind, sentAt, ms, error }`. */
  calls = [];

  of(kind) {
    return [...(this.writes.get(kind)?.values() ?? [])];
  }

  /** Notes a write before it is sent. Returns its entry if it was acknowledged. */
  async write(kind, id, value, send) {
    if (!this.writes.has(kind)) this.writes.set(kind, new Map());
    const entry = this.writes.get(kind).get(id) ?? { id, value, sentAt: performance.now() };
    this.writes.get(kind).set(id, entry);
    const result = await this.call(kind, send);
    return result && Object.assign(entry, { acknowledgedAt: performance.now(), result });
  }

  /** Returns the result, or undefined after a failure. The call carries no deadline, so that a hang shows. */
  async call(kind, send) {
    const call = { kind, sentAt: performance.now() };
    let timer;
    const hang = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${CALL_TIMEOUT_MS / 1000} s`)), CALL_TIMEOUT_MS);
    });
    try {
      return await Promise.race([send(), hang]);
    } catch (error) {
      call.error = error;
      this.judge(kind, error);
      return undefined;
    } finally {
      clearTimeout(timer);
      this.calls.push({ ...call, ms: performance.now() - call.sentAt });
    }
  }

  judge(kind, error) {
    if (!isRetryable(error)) this.problems.push(`${kind} failed with ${error.status ?? "no status"}: ${error.message}`);
  }

  /** An acknowledged write must be there, and one in doubt may be. `find` gives what is stored for an entry. */
  compare(kind, find) {
    for (const entry of this.of(kind)) {
      const found = find(entry);
      if (found === undefined && entry.acknowledgedAt) this.problems.push(`${kind} ${entry.id} is lost`);
      if (found !== undefined && found !== entry.value) this.problems.push(`${kind} ${entry.id} is damaged`);
    }
  }
}
