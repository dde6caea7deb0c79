import { serialize } from "node:v8";

/** Either is more than grpc-js takes from a stream that no server is reading. */
const KEPT_MESSAGES = 32;
const KEPT_BYTES = 4 * 2 ** 20;

/** A caller's stream of requests, which can be read only once, with its start kept for another attempt. */
export class Replay<Message> {
  private readonly source: AsyncIterator<Message>;
  /** Promises, as an attempt may fail while it waits for the caller. */
  private kept: Promise<IteratorResult<Message>>[] | undefined = [];
  private bytes = 0;
  private attempts = 0;

  constructor(source: AsyncIterable<Message>) {
    this.source = source[Symbol.asyncIterator]();
  }

  get isWhole(): boolean {
    return this.kept !== undefined;
  }

  /** From the first message. It ends the attempt before. */
  open(): AsyncIterable<Message> {
    return this.read(++this.attempts, [...(this.kept ?? [])]);
  }

  forget(): void {
    this.kept = undefined;
  }

  /** Not awaited, as it waits for a read that is under way. */
  close(): void {
    this.source.return?.().catch(() => {});
  }

  private async *read(attempt: number, writeBuffer: Promise<IteratorResult<Message>>[]): AsyncIterable<Message> {
    while (attempt === this.attempts) {
      const { done, value } = await (writeBuffer.shift() ?? this.pull());
      if (done) return;
      yield value;
    }
  }

  private async pull(): Promise<IteratorResult<Message>> {
    const next = this.source.next();
    this.kept?.push(next);
    const { value } = await next.catch((error) => {
      // The caller's failure may be another call's, and must not pass for one of this call that allows a repeat.
      this.forget();
      throw error;
    });
    if (this.kept && this.bytes <= KEPT_BYTES) this.bytes += serialize(value).length;
    if (this.kept && this.bytes > KEPT_BYTES && this.kept.length > KEPT_MESSAGES) this.forget();
    return next;
  }
}
