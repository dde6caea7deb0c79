import { overloaded, type PlinthError } from "../errors.js";
import { type Limits, limitExceeded, timeLimitExceeded } from "../limits.js";

/** Messages up to this size pass however busy the server is, so that pictures cannot crowd out small calls. */
const ALWAYS_ADMITTED_BYTES = 16 * 1024;
/** The most that deflate can expand. */
const MOST_INFLATION = 1032;

/** The bytes of all requests that the server holds. */
export class InFlightBytes {
  used = 0;
  constructor(readonly capacity: number) {}
}

/** Accounts for one call's messages, from their length prefix until the handler has done with them. */
export class Uploads {
  /** What is reserved for each message still held, oldest first. */
  private readonly reserved: number[] = [];
  private arrived = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly inFlight: InFlightBytes,
    private readonly cap: { name: string; bytes: number },
    private readonly limits: Limits,
    private readonly refuse: (error: PlinthError) => void,
  ) {}

  announce(bytes: number, compressed: boolean): void {
    const reservation = compressed ? Math.min(bytes * MOST_INFLATION, this.cap.bytes) : bytes;
    const isLarge = reservation > ALWAYS_ADMITTED_BYTES;
    if (bytes > this.cap.bytes) this.refuse(this.tooLarge(bytes));
    else if (isLarge && this.inFlight.used + reservation > this.inFlight.capacity) {
      this.refuse(overloaded("it holds too many bytes of other requests"));
    } else {
      this.reserved.push(reservation);
      this.inFlight.used += reservation;
      if (isLarge) this.startTimer();
    }
  }

  /** The next message is here, with its real size. */
  arrive(bytes: number): void {
    const index = this.arrived++;
    this.inFlight.used += bytes - (this.reserved[index] ?? 0);
    this.reserved[index] = bytes;
    if (this.arrived === this.reserved.length) this.stopTimer();
    if (bytes > this.cap.bytes) this.refuse(this.tooLarge(bytes));
  }

  releaseOldest(): void {
    this.inFlight.used -= this.reserved.shift() ?? 0;
    this.arrived--;
  }

  releaseAll(): void {
    this.stopTimer();
    while (this.reserved.length) this.releaseOldest();
  }

  tooLarge(bytes: number): PlinthError {
    return limitExceeded(this.cap.name, this.cap.bytes, bytes, "the request's size in bytes");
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
