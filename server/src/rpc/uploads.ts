import { overloaded, type PlinthError } from "../errors.js";
import { Allotment } from "../fairness/allotment.js";
import { NO_SITE } from "../fairness/fair-queue.js";
import { type Limits, limitExceeded, timeLimitExceeded } from "../limits.js";
import { Turns } from "../turns.js";
import { youngGarbageCollector } from "../young-garbage.js";

/** Messages up to this size pass however busy the server is, so that pictures cannot crowd out small calls. */
const ALWAYS_ADMITTED_BYTES = 16 * 1024;

export interface SizeCap {
  name: string;
  bytes: number;
}

/** The bytes of all requests that the server holds. */
export class InFlightBytes extends Allotment {
  /** A compressed message's real size is known only afterwards, so one inflates at a time. */
  readonly inflation = new Turns<string>();
  readonly noteGarbage = youngGarbageCollector();
}

/** Accounts for one call's messages, from their length prefix until the handler has done with them. */
export class Uploads {
  /** Set before the first message is read. */
  siteId = NO_SITE;
  /** What is reserved for each message still held, oldest first. */
  private readonly reserved: number[] = [];
  private arrived = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly inFlight: InFlightBytes,
    private readonly cap: SizeCap,
    private readonly limits: Limits,
    private readonly refuse: (error: PlinthError) => void,
  ) {}

  announce(bytes: number): void {
    if (bytes > this.cap.bytes) this.refuse(this.tooLarge(bytes));
    else if (this.reserve(this.reserved.length, bytes) && bytes > ALWAYS_ADMITTED_BYTES) this.startTimer();
  }

  /** The next message is here, with its real size. */
  arrive(bytes: number): void {
    this.inFlight.noteGarbage(bytes);
    const index = this.arrived++;
    if (this.arrived === this.reserved.length) this.stopTimer();
    if (bytes !== this.reserved[index]) this.reserve(index, bytes);
  }

  releaseOldest(): void {
    this.inFlight.add(this.siteId, -(this.reserved.shift() ?? 0));
    this.arrived--;
  }

  releaseAll(): void {
    this.stopTimer();
    while (this.reserved.length) this.releaseOldest();
  }

  tooLarge(bytes: number): PlinthError {
    return limitExceeded(this.cap.name, this.cap.bytes, bytes, "the request's size in bytes");
  }

  private reserve(index: number, bytes: number): boolean {
    const more = bytes - (this.reserved[index] ?? 0);
    if (bytes > ALWAYS_ADMITTED_BYTES && !this.inFlight.hasRoom(this.siteId, more)) {
      this.refuse(overloaded("it holds too many bytes of other requests"));
      return false;
    }
    this.inFlight.add(this.siteId, more);
    this.reserved[index] = bytes;
    return true;
  }

  /** A stalled upload must not keep its reservation. */
  private startTimer(): void {
    const seconds = this.limits.upload_seconds;
    this.stopTimer();
    this.timer = setTimeout(
      () => this.refuse(timeLimitExceeded("upload_seconds", seconds, "the upload")),
      seconds * 1000,
    );
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
  }
}
