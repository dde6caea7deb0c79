// Text that remembers who wrote each piece of it.
import { checkLimit, type Limits } from "../../../api/limits.js";

/** Where a tag stands in a stored template, counted from 1. */
export interface Place {
  path: string;
  line: number;
  column: number;
}

export interface Piece {
  readonly text: string;
  /** It is a visitor's, the caller's or the store's, and not a template author's. */
  readonly outside?: true;
  /** It is from the query or a cookie, which anyone can set. */
  readonly visitor?: true;
  /** Set once an escaping template has handled it: where. It is then escaped when the page is put together. */
  readonly guard?: Place;
  /** For a guarded piece: the last flag that encoded it or, with "raw", that vouched for it. "markup" is HTML by right. */
  readonly encoded?: "query" | "script" | "raw" | "markup" | undefined;
  /** For a guarded piece: an HTML flag, which waits until its place in the page is known. */
  readonly html?: "h" | "f" | undefined;
}

export type Text = readonly Piece[];
export type Variables = Map<string, Text>;

/** What a piece costs besides its characters, so that empty ones cannot be doubled for nothing. */
const PIECE_SIZE = 16;

/** The author's own, or what the server has worked out: a count, a number, a date. */
export const trusted = (text: string | number): Text => (text === "" ? [] : [{ text: String(text) }]);

/** Anything that a visitor, the caller or the store supplied. */
export const outside = (text: string): Text => [{ text, outside: true }];

/** Outside text from the query or a cookie. */
export const fromVisitor = (text: string): Text => [{ text, outside: true, visitor: true }];

/** Outside text that is HTML by right. It is not escaped, and is otherwise guarded as any other. */
export const markup = (text: string): Text => [{ text, outside: true, encoded: "markup" }];

export const isMarkup = ({ encoded }: Piece): boolean => encoded === "raw" || encoded === "markup";

/** It is guarded, and no /raw has vouched for it: it may be a value, but must decide nothing. */
export const isDistrusted = ({ guard, encoded }: Piece): boolean => guard !== undefined && encoded !== "raw";

/** A result that may repeat some of its inputs is no more trusted than they are. */
export function derived(text: string, ...inputs: (Text | undefined)[]): Text {
  const pieces = inputs.flatMap((input) => input?.filter((piece) => piece.outside) ?? []);
  const guard = pieces.find((piece) => piece.guard)?.guard;
  return pieces.length ? [{ text, outside: true, ...(guard && { guard }) }] : trusted(text);
}

export const plain = (text: Text): string =>
  text.length === 1 ? (text[0] as Piece).text : text.map((piece) => piece.text).join("");

/** Only undefined, the empty text and "0" are false. */
export const isTrue = (value: string | undefined): boolean => value !== undefined && value !== "" && value !== "0";

export function guarded(text: Text, place: () => Place): Text {
  if (!text.some((piece) => piece.outside && !piece.guard)) return text;
  const guard = place();
  return text.map((piece) => (piece.outside && !piece.guard ? { ...piece, guard } : piece));
}

export const sizeOf = (text: Text): number => text.reduce((size, piece) => size + piece.text.length + PIECE_SIZE, 0);

/** So many characters are worked on between two pauses. */
export const SLICE = 64 * 1024;

/** Lets other calls run, if it gives something to wait for. */
export type Pause = () => Promise<void> | undefined;

/** The pieces, with long ones cut between characters. */
export function* slices(text: Text): Generator<Piece> {
  for (const piece of text) {
    if (piece.text.length <= SLICE) yield piece;
    else {
      for (let start = 0, end = 0; start < piece.text.length; start = end) {
        end = start + SLICE + Number((piece.text.codePointAt(start + SLICE - 1) ?? 0) > 0xffff);
        yield { ...piece, text: piece.text.slice(start, end) };
      }
    }
  }
}

/** Joins texts, within the limit on their size. */
export class TextBuilder {
  private readonly pieces: Piece[] = [];
  private authors = "";
  size = 0;

  constructor(private readonly limits: Limits) {}

  addAuthors(text: string): void {
    this.grow(text.length);
    this.authors += text;
  }

  add(text: Text): void {
    for (const piece of text) {
      if (!piece.outside) this.addAuthors(piece.text);
      else {
        this.grow(piece.text.length + PIECE_SIZE);
        this.flush();
        this.pieces.push(piece);
      }
    }
  }

  finish(): Text {
    this.flush();
    return this.pieces;
  }

  private flush(): void {
    if (this.authors) this.pieces.push({ text: this.authors });
    this.authors = "";
  }

  private grow(size: number): void {
    this.size += size;
    checkLimit(this.limits, "render_bytes", this.size, "the size of the text so far");
  }
}
