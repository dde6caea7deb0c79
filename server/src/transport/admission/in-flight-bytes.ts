// Bounds the memory that requests take. A message reserves its announced size from its site's share before its body is
// buffered, and keeps the reservation until its handler has done with it. A message that does not fit is refused unread.
import { overloaded } from "../../api/errors.js";
import { type Limits, timeLimitExceeded } from "../../api/limits.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { FairShareQuota } from "../../platform/queue/fair-share-quota.js";
import { NO_SITE } from "../../platform/queue/semaphore.js";
import { sizeExceeded } from "./method.js";
import type { CallListener } from "./transport-call.js";

/** Messages up to this size pass however busy the server is, so that images cannot crowd out small calls. */
const ALWAYS_ADMITTED_BYTES = 16 * 1024;
/** A site stays frozen for as long as an OVERLOADED error asks its caller to wait. */
const FREEZE_MS = 1000;

const decompression = new KeyedMutex<undefined>();

/** A compressed message's real size is known only afterwards, so one message is decompressed at a time. */
export const decompressInTurn = (decompress: () => Promise<Buffer>): Promise<Buffer> =>
  decompression.run(undefined, decompress);

/** The bytes of all requests that the server holds. */
export class InFlightBytes extends FairShareQuota {
  private readonly ceilings = new Map<number, number>();

  /**
   * Caps a site's bytes in flight at their current amount for a while. A full worker queue refuses an upload only after
   * it has been read, and with this cap the site's further uploads are refused before they are read.
   */
  freeze(siteId: number): void {
    if (this.ceilings.has(siteId)) return;
    this.ceilings.set(siteId, this.heldBy(siteId));
    setTimeout(() => this.ceilings.delete(siteId), FREEZE_MS).unref();
  }

  fitsUnderCeiling(siteId: number, bytes: number): boolean {
    const held = this.heldBy(siteId);
    return !held || held + bytes <= (this.ceilings.get(siteId) ?? this.capacity);
  }
}

/** The reservations of one call's messages. It fails the call if a message is too large, does not fit, or stalls. */
export class MessageReservations {
  /** The site whose share the messages take. It is set before the first message is read. */
  siteId = NO_SITE;
  /** The bytes reserved for each message that is still held, oldest first. */
  private readonly reserved: number[] = [];
  private arrived = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly inFlight: InFlightBytes,
    private readonly limits: Limits,
    private readonly call: Pick<CallListener, "sizeLimit" | "fail">,
  ) {}

  announce(bytes: number): void {
    const { sizeLimit } = this.call;
    if (bytes > sizeLimit.bytes) this.call.fail(sizeExceeded(sizeLimit, bytes));
    else if (this.reserve(this.reserved.length, bytes) && bytes > ALWAYS_ADMITTED_BYTES) this.startTimer();
  }

  /** Raises the size of the message that was announced last. Its time runs from when it stopped being small. */
  grow(bytes: number): void {
    const { sizeLimit } = this.call;
    const index = this.reserved.length - 1;
    const wasSmall = (this.reserved[index] ?? 0) <= ALWAYS_ADMITTED_BYTES;
    if (bytes > sizeLimit.bytes) this.call.fail(sizeExceeded(sizeLimit, bytes));
    else if (this.reserve(index, bytes) && wasSmall && bytes > ALWAYS_ADMITTED_BYTES) this.startTimer();
  }

  /** Records that the next message has arrived. Its size differs from the announced one if it was compressed or JSON. */
  arrive(bytes: number): void {
    const index = this.arrived++;
    if (this.arrived === this.reserved.length) clearTimeout(this.timer);
    if (bytes !== this.reserved[index]) this.reserve(index, bytes);
  }

  releaseOldest(): void {
    this.inFlight.add(this.siteId, -(this.reserved.shift() ?? 0));
    this.arrived--;
  }

  releaseAll(wasOverloaded: boolean): void {
    clearTimeout(this.timer);
    const wasFileRead =
      this.call.sizeLimit.carriesFiles && this.arrived > 0 && (this.reserved[0] ?? 0) > ALWAYS_ADMITTED_BYTES;
    while (this.reserved.length) this.releaseOldest();
    if (wasOverloaded && wasFileRead) this.inFlight.freeze(this.siteId);
  }

  private reserve(index: number, bytes: number): boolean {
    const { inFlight, siteId, call } = this;
    const extra = bytes - (this.reserved[index] ?? 0);
    const fits =
      inFlight.hasCapacity(siteId, extra) && (!call.sizeLimit.carriesFiles || inFlight.fitsUnderCeiling(siteId, extra));
    if (bytes > ALWAYS_ADMITTED_BYTES && !fits) {
      call.fail(overloaded("it holds too many bytes of other requests"));
      return false;
    }
    inFlight.add(siteId, extra);
    this.reserved[index] = bytes;
    return true;
  }

  /** A stalled upload must not keep its reservation. */
  private startTimer(): void {
    const seconds = this.limits.upload_seconds;
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.call.fail(timeLimitExceeded("upload_seconds", seconds, "the upload")),
      seconds * 1000,
    );
  }
}
