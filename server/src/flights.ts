import { detached } from "./call-scope.js";

/** Lets callers who want the same thing at the same time share one piece of work. */
export class Flights<Result> {
  private readonly underWay = new Map<string, Promise<Result>>();

  join(key: string, work: () => Promise<Result>): Promise<Result> {
    let flight = this.underWay.get(key);
    if (!flight) {
      flight = detached(work).finally(() => this.underWay.get(key) === flight && this.underWay.delete(key));
      this.underWay.set(key, flight);
    }
    return flight;
  }

  /** Later callers start anew, as what the work has read so far may be out of date. */
  closeAll(): void {
    this.underWay.clear();
  }
}
