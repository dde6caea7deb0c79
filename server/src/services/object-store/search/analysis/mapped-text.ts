/** A part of a text. `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** A text that is put together from pieces of a source, and knows where each piece came from. */
export class MappedText {
  text = "";
  readonly #offsets: number[] = [];
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];

  /** Adds text that stands for the source from `start` to `end`. */
  append(text: string, start: number, end: number): void {
    if (!text) return;
    this.#offsets.push(this.text.length);
    this.#starts.push(start);
    this.#ends.push(end);
    this.text += text;
  }

  /** Returns the part of the source from which a part of this text came. That part must not be empty. */
  inSource({ start, end }: Span): Span {
    return { start: this.#origin(start).start, end: this.#origin(end - 1).end };
  }

  #origin(offset: number): Span {
    const offsets = this.#offsets;
    let piece = 0;
    for (let above = offsets.length; above - piece > 1; ) {
      const middle = (piece + above) >>> 1;
      if ((offsets[middle] as number) <= offset) piece = middle;
      else above = middle;
    }
    const [first, start, end] = [offsets[piece] as number, this.#starts[piece] as number, this.#ends[piece] as number];
    const isCopy = (offsets[piece + 1] ?? this.text.length) - first === end - start;
    return isCopy ? { start: start + offset - first, end: start + offset - first + 1 } : { start, end };
  }
}
