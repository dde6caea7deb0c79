// The disk reserve is a file that holds space back, so that the server can start and delete data on a full disk. When one
// of the database's writes finds no free space, the file shrinks by a step and the write is retried. Releasing it all at
// once would give the space to whatever fills the disk. The file takes freed space back before any ordinary query can.
//
// Tables grow into the reserve only for starting and deleting. The write-ahead log may do so for any query, as
// PostgreSQL stops when it cannot write that, and a checkpoint straight afterwards returns the space.
import { randomBytes } from "node:crypto";
import { constants, fstatSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { ReserveAccess } from "./reserve-access.js";

const MiB = 2 ** 20;
const BASE_BYTES = 64 * MiB;
/** Deleting objects adds to the change log, so a larger database needs more. */
const SHARE_OF_DATABASE = 1 / 8;
/** Only a start or a checkpoint may use this last part, which fits one segment of the log and some pages. */
const RECOVERY_BYTES = 20 * MiB;
const STEP_BYTES = MiB / 4;

export class DiskReserve {
  /** Whether the log has drawn on the reserve since the last checkpoint. */
  needsCheckpoint = false;
  private access: number = ReserveAccess.starting;
  private target = BASE_BYTES;
  private size: number;
  /** Node closes this descriptor when the thread ends. */
  private readonly file: number;
  /** The bytes are random, as a file system that compresses would hold nothing back for zeros. */
  private readonly padding = randomBytes(STEP_BYTES);

  constructor(folder: string) {
    this.file = openSync(join(folder, "plinth-reserve"), constants.O_RDWR | constants.O_CREAT, 0o600);
    this.size = fstatSync(this.file).size;
    this.refill();
    // This leaves space for the small files that the main thread writes as the server starts.
    this.shrink();
  }

  get isFull(): boolean {
    return this.size >= this.target;
  }

  beginQuery(access: number): void {
    if (access === ReserveAccess.ordinary) this.refill();
    this.access = access;
  }

  /** Between queries, only a start, a stop or a checkpoint writes. */
  endQuery(): void {
    this.access = ReserveAccess.starting;
  }

  /** Frees some space for a write to `path`, and returns whether it did. */
  draw(path: string): boolean {
    if (this.access === ReserveAccess.ordinary && /\/base\/[^/]+\/[^/]+$/.test(path)) return false;
    if (this.size <= (this.access === ReserveAccess.starting ? 0 : RECOVERY_BYTES)) return false;
    if (/\/pg_wal\/[^/]+$/.test(path)) this.needsCheckpoint = true;
    this.shrink();
    return true;
  }

  refill(): void {
    try {
      while (!this.isFull) this.size += writeSync(this.file, this.padding, 0, STEP_BYTES, this.size);
    } catch {
      // The disk is full or failing, which the database's own writes report.
    }
  }

  scaleTo(databaseBytes: number): void {
    this.target = BASE_BYTES + databaseBytes * SHARE_OF_DATABASE;
    while (this.size > this.target + STEP_BYTES) this.shrink();
    this.refill();
  }

  private shrink(): void {
    this.size = Math.max(this.size - STEP_BYTES, 0);
    ftruncateSync(this.file, this.size);
  }
}
