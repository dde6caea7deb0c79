import { detached } from "../../api/call-scope.js";

interface Flight<Result> {
  result: Promise<Result>;
  controller: AbortController;
  /** The number of callers who still want the result. */
  callers: number;
}

/** Single flight: callers who want the same thing at the same time share one piece of work. */
export class SingleFlight<Result> {
  private readonly flights = new Map<string, Flight<Result>>();

  /**
   * A caller whose `signal` aborts gets its reason at once. The signal passed to `work` aborts when the last caller has
   * left in that way, and a later caller starts a new flight.
   */
  async join(key: string, work: (signal: AbortSignal) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    const flight = this.flights.get(key) ?? this.start(key, work);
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

  /** Makes later callers start new flights, because what the running ones have read may be out of date. */
  invalidateAll(): void {
    this.flights.clear();
  }

  private start(key: string, work: (signal: AbortSignal) => Promise<Result>): Flight<Result> {
    const controller = new AbortController();
    const result = detached(() => work(controller.signal)).finally(() => this.close(key, flight));
    const flight: Flight<Result> = { result, controller, callers: 0 };
    this.flights.set(key, flight);
    return flight;
  }

  private close(key: string, flight: Flight<Result>): void {
    if (this.flights.get(key) === flight) this.flights.delete(key);
  }
}
