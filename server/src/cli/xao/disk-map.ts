// A hash table in a temporary file, so that an import can remember something about every object in constant memory.
// It uses open addressing: a slot holds the digest of a key and a short value, and an empty slot is all zeros.
import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { digest } from "../../lib/digest.js";

const KEY_BYTES = 16;
const VALUE_BYTES = 32;
const SLOT_BYTES = KEY_BYTES + VALUE_BYTES;
const EMPTY = Buffer.alloc(KEY_BYTES);

/** Maps any text to up to 32 ASCII characters. The keys cannot be listed. */
export class DiskMap {
  private file = temporaryFile();
  private capacity = 1 << 12;
  private size = 0;
  private readonly slot = Buffer.alloc(SLOT_BYTES);

  /** Returns undefined for a key that was never set, or was set to "". */
  get(key: string): string | undefined {
    this.find(digest(key, KEY_BYTES));
    return this.slotValue();
  }

  /** Returns the key's previous value. */
  set(key: string, value: string): string | undefined {
    const id = digest(key, KEY_BYTES);
    const position = this.find(id);
    const previous = this.slotValue();
    if (!this.slotHas(id)) this.size++;
    id.copy(this.slot.fill(0));
    this.slot.write(value, KEY_BYTES, "latin1");
    writeSync(this.file, this.slot, 0, SLOT_BYTES, position);
    if (this.size * 2 > this.capacity) this.grow();
    return previous;
  }

  close(): void {
    closeSync(this.file);
  }

  /** Reads the slot that has this id, or else the empty one that it belongs in, and returns its position. */
  private find(id: Buffer): number {
    for (let index = id.readUInt32BE(0); ; index++) {
      const position = (index % this.capacity) * SLOT_BYTES;
      readSync(this.file, this.slot.fill(0), 0, SLOT_BYTES, position);
      if (this.slotHas(id) || this.slotHas(EMPTY)) return position;
    }
  }

  private slotHas(id: Buffer): boolean {
    return id.compare(this.slot, 0, KEY_BYTES) === 0;
  }

  private slotValue(): string | undefined {
    const end = this.slot.indexOf(0, KEY_BYTES);
    return this.slot.toString("latin1", KEY_BYTES, end < 0 ? SLOT_BYTES : end) || undefined;
  }

  private grow(): void {
    const old = this.file;
    this.file = temporaryFile();
    this.capacity *= 4;
    const chunk = Buffer.alloc(1024 * SLOT_BYTES);
    for (let position = 0; ; position += chunk.length) {
      const length = readSync(old, chunk, 0, chunk.length, position);
      if (!length) break;
      for (let at = 0; at < length; at += SLOT_BYTES) {
        const id = chunk.subarray(at, at + KEY_BYTES);
        if (!id.equals(EMPTY)) writeSync(this.file, chunk, at, SLOT_BYTES, this.find(id));
      }
    }
    closeSync(old);
  }
}

/** The file is private and unlinked, so nothing stays behind however the process ends. */
function temporaryFile(): number {
  const path = join(tmpdir(), `plinth-${randomUUID()}`);
  const file = openSync(path, "wx+", 0o600);
  rmSync(path);
  return file;
}
