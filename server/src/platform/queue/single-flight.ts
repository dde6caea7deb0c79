import { detached } from "../../api/call-scope.js";

interface Flight<Result> {
  result: Promise<Result>;
  controller: AbortController;
  /** The callers who still want the result. */
  callers: number;
}

/** Single flight: callers who want the same thing at the same time share one piece of work. */
export class SingleFlight<Result> {
  private readonly underWay = new Map<string, Flight<Result>>();

  /**
   * A caller whose `signal` aborts gets its reason at once. The signal that `work` is given aborts when the last caller
   * has left in that way, and whoever comes later starts anew.
   */
  async join(key: string, work: (signal: AbortSignal) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    const flight = this.underWay.get(key) ?? this.start(key, work);
    flight.callers++;
    if (!signal) return flight.result;
    return new Promise((resolve, reject) => {
      const leave = () => {
        reject(signal.reason);
        if (--flight.callers) return;
        this.close(key, flight);
        flight.controller.abort(signal.reason);
      };
      signal.addEventListener("abort", leave);
      void flight.result.then(resolve, reject).then(() => signal.removeEventListener("abort", leave));
    });
  }

  /** Later callers start anew, as what the work has read so far may be out of date. */
  closeAll(): void {
    this.underWay.clear();
  }

  private start(key: string, work: (signal: AbortSignal) => Promise<Result>): Flight<Result> {
    const controller = new AbortController();
    const result = detached(() => work(controller.signal)).finally(() => this.close(key, flight));
    const flight: Flight<Result> = { result, controller, callers: 0 };
    this.underWay.set(key, flight);
    return flight;
  }

  private close(key: string, flight: Flight<Result>): void {
    if (this.underWay.get(key) === flight) this.underWay.delete(key);
  }
}
