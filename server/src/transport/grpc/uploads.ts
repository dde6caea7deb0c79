import { overloaded, type PlinthError } from "../../api/errors.js";
import { type Limits, limitExceeded, timeLimitExceeded } from "../../api/limits.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { NO_SITE } from "../../platform/queue/fair-queue.js";
import { FairShareQuota } from "../../platform/queue/fair-share-quota.js";
import { youngGarbageCollector } from "./young-garbage.js";

/** Messages up to this size pass however busy the server is, so that pictures cannot crowd out small calls. */
const ALWAYS_ADMITTED_BYTES = 16 * 1024;
/** As long as a refusal asks its caller to wait. */
const CEILING_MS = 1000;

export interface SizeCap {
  name: string;
  bytes: number;
}

/** The bytes of all requests that the server holds. */
export class InFlightBytes extends FairShareQuota {
  /** A compressed message's real size is known only afterwards, so one inflates at a time. */
  readonly inflation = new KeyedMutex<string>();
  readonly noteGarbage = youngGarbageCollector();
  private readonly ceilings = new Map<number, number>();

  /**
   * A full queue behind a handler refuses a file only after it has been read. So for a while the site may hold no
   * more bytes than now, and its further files are refused unread until some of its work is done.
   */
  freeze(siteId: number): void {
    if (this.ceilings.has(siteId)) return;
    this.ceilings.set(siteId, this.heldBy(siteId));
    setTimeout(() => this.ceilings.delete(siteId), CEILING_MS).unref();
  }

  hasRoomForFile(siteId: number, bytes: number): boolean {
    const held = this.heldBy(siteId);
    return this.hasRoom(siteId, bytes) && (!held || held + bytes <= (this.ceilings.get(siteId) ?? this.capacity));
  }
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

  get carriesFiles(): boolean {
    return this.cap.name === "file_message_bytes";
  }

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

  releaseAll({ wasOverloaded = false } = {}): void {
    this.stopTimer();
    const wasFileRead = this.carriesFiles && this.arrived > 0 && (this.reserved[0] ?? 0) > ALWAYS_ADMITTED_BYTES;
    while (this.reserved.length) this.releaseOldest();
    if (wasOverloaded && wasFileRead) this.inFlight.freeze(this.siteId);
  }

  tooLarge(bytes: number): PlinthError {
    return limitExceeded(this.cap.name, this.cap.bytes, bytes, "the request's size in bytes");
  }

  private reserve(index: number, bytes: number): boolean {
    const more = bytes - (this.reserved[index] ?? 0);
    const hasRoom = this.carriesFiles
      ? this.inFlight.hasRoomForFile(this.siteId, more)
      : this.inFlight.hasRoom(this.siteId, more);
    if (bytes > ALWAYS_ADMITTED_BYTES && !hasRoom) {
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
