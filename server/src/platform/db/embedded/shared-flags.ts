const FLAGS = ["cancelRequested", "hideOwnWrites", "reserveAccess"] as const;
type Flag = (typeof FLAGS)[number];

/**
 * What the main thread tells the database's thread about the running statement. The flags are in shared memory, because
 * a busy thread receives no messages.
 */
export class SharedFlags {
  constructor(readonly cells: Int32Array = new Int32Array(new SharedArrayBuffer(4 * FLAGS.length))) {}

  get(flag: Flag): number {
    return Atomics.load(this.cells, FLAGS.indexOf(flag));
  }

  set(flag: Flag, value: number | boolean): void {
    Atomics.store(this.cells, FLAGS.indexOf(flag), Number(value));
  }

  /** Stops the running statement. Sending the next statement resets the flag. */
  readonly cancel = (): void => this.set("cancelRequested", true);
}
