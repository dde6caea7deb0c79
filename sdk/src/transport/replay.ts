/**
 * The buffer is discarded once it passes both limits. Each is more than a transport takes from a stream that no server
 * reads.
 */
const MAX_MESSAGES = 32;
const MAX_BYTES = 4 * 2 ** 20;

/** Buffers the start of a caller's request stream, which can be read only once, so that a retry can send it again. */
export class ReplayBuffer {
  private readonly source: AsyncIterator<Uint8Array>;
  /** The buffer holds promises, as an attempt may fail while it waits for the caller. */
  private buffer: Promise<IteratorResult<Uint8Array>>[] | undefined = [];
  private failure: { error: unknown } | undefined;
  private bytes = 0;
  private attempts = 0;

  constructor(source: AsyncIterable<Uint8Array>) {
    this.source = source[Symbol.asyncIterator]();
  }

  get canReplay(): boolean {
    return this.buffer !== undefined;
  }

  /** Returns the stream from its first message, and ends the previous attempt's stream. */
  open(): AsyncIterable<Uint8Array> {
    return this.read(++this.attempts, [...(this.buffer ?? [])]);
  }

  /** Throws what the caller's stream has thrown, which a transport reports as a broken request. */
  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  discard(): void {
    this.buffer = undefined;
  }

  /** The source is not awaited, as its `return` waits for a pending read. */
  close(): void {
    this.source.return?.().catch(() => {});
  }

  private async *read(attempt: number, backlog: Promise<IteratorResult<Uint8Array>>[]): AsyncIterable<Uint8Array> {
    while (attempt === this.attempts) {
      const { done, value } = await (backlog.shift() ?? this.pull());
      if (done) return;
      yield value;
    }
  }

  private async pull(): Promise<IteratorResult<Uint8Array>> {
    const next = this.source.next();
    this.buffer?.push(next);
    const { value } = await next.catch((error) => {
      // The caller's failure may be another call's, and must not pass for one of this call that allows a repeat.
      this.discard();
      this.failure = { error };
      throw error;
    });
    this.bytes += value?.length ?? 0;
    if (this.buffer && this.bytes > MAX_BYTES && this.buffer.length > MAX_MESSAGES) this.discard();
    return next;
  }
}
