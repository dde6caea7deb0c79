import { setMaxListeners } from "node:events";
import { shuttingDown } from "../../api/errors.js";

/** Rejects as soon as `signal` is aborted, for work that does not take a signal. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/**
 * Aborts work at its deadline, with its caller's signal, or at `close`. It avoids AbortSignal.any, which on Node 20 can
 * lose a time-out to the garbage collector.
 */
export class Deadlines {
  private readonly running = new Set<AbortController>();
  private closed = false;

  async run<T>(ms: number, timeoutError: () => Error, work: (signal: AbortSignal) => Promise<T>, caller?: AbortSignal) {
    if (this.closed) throw shuttingDown();
    caller?.throwIfAborted();
    const controller = new AbortController();
    const follow = () => controller.abort(caller?.reason);
    const timer = setTimeout(() => controller.abort(timeoutError()), ms);
    // A call may name many URLs, and Node would warn of a leak at the eleventh.
    if (caller) setMaxListeners(0, caller);
    caller?.addEventListener("abort", follow);
    this.running.add(controller);
    try {
      return await work(controller.signal);
    } catch (error) {
      throw controller.signal.aborted ? controller.signal.reason : error;
    } finally {
      clearTimeout(timer);
      caller?.removeEventListener("abort", follow);
      this.running.delete(controller);
    }
  }

  close(): void {
    this.closed = true;
    for (const controller of this.running) controller.abort(shuttingDown());
  }
}
