/** What the main thread tells the database's thread, through shared memory, as a busy thread receives no messages. */
export class Switches {
  private readonly cells: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT)) {
    this.cells = new Int32Array(memory);
  }

  /** Whether the running statement is to stop. Sending the next one resets it. */
  get cancelled(): boolean {
    return Atomics.load(this.cells, 0) === 1;
  }

  readonly cancel = (): void => void Atomics.store(this.cells, 0, 1);

  resetCancellation(): void {
    Atomics.store(this.cells, 0, 0);
  }

  /** Whether statements are blind to what their own transaction has written. */
  get hidesOwnWrites(): boolean {
    return Atomics.load(this.cells, 1) === 1;
  }

  set hidesOwnWrites(value: boolean) {
    Atomics.store(this.cells, 1, Number(value));
  }
}
