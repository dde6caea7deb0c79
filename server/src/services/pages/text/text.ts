// A template's output is a list of pieces that track their origin, as in taint tracking. A piece is trusted if an
// author or the server wrote it, and "outside" otherwise. An outside piece becomes "guarded" when a template with
// automatic escaping handles it. It is then never parsed, cannot control a tag, and is escaped once, in assemble.ts.
import { checkLimit, type Limits } from "../../../api/limits.js";

/** This is a position in a stored template. Lines and columns count from 1. */
export interface SourceLocation {
  path: string;
  line: number;
  column: number;
}

export interface Piece {
  readonly text: string;
  /** The piece comes from a visitor, the caller or the store, and not from a template's author. */
  readonly outside?: true;
  /** The piece comes from the query or a cookie, which anyone can set. */
  readonly visitor?: true | undefined;
  /** The piece is guarded, and this is where an escaping template first handled it. */
  readonly guard?: SourceLocation;
  /** This is the last flag that encoded a guarded piece or, for "raw", trusted it. "markup" means that it is HTML. */
  readonly encoded?: "query" | "script" | "raw" | "markup" | undefined;
  /** This HTML flag of a guarded piece is applied once its context in the page is known. */
  readonly html?: "h" | "f" | undefined;
}

export type Text = readonly Piece[];
export type Variables = Map<string, Text>;

/** Each piece counts as this much besides its characters, so that empty pieces cannot multiply without limit. */
export const PIECE_SIZE = 16;

/** Marks text that an author wrote or the server computed, such as a count or a date. */
export const trusted = (text: string | number): Text => (text === "" ? [] : [{ text: String(text) }]);

/** Marks text that a visitor, the caller or the store supplied. */
export const outside = (text: string): Text => [{ text, outside: true }];

/** Marks outside text from the query or a cookie. */
export const fromVisitor = (text: string): Text => [{ text, outside: true, visitor: true }];

/** Marks outside text that is meant to be HTML. It is not escaped, but is otherwise guarded like any other. */
export const markup = (text: string): Text => [{ text, outside: true, encoded: "markup" }];

export const isMarkup = ({ encoded }: Piece): boolean => encoded === "raw" || encoded === "markup";

/** Tells whether a piece is guarded and has no /raw. Such a piece may be a value, but must not control a tag. */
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

export function guarded(text: Text, location: () => SourceLocation): Text {
  if (!text.some((piece) => piece.outside && !piece.guard)) return text;
  const guard = location();
  return text.map((piece) => {
    if (!piece.outside || piece.guard) return piece;
    // V8 is slow to add a property to a spread, and gives the results many shapes, which slows all that reads them.
    return { text: piece.text, outside: true, visitor: piece.visitor, guard, encoded: piece.encoded, html: piece.html };
  });
}

export const sizeOf = (text: Text): number => text.reduce((size, piece) => size + piece.text.length + PIECE_SIZE, 0);

/** This many characters are processed between two pauses. */
export const SLICE = 64 * 1024;

/** A pause returns a promise to await when other calls should run. */
export type Pause = () => Promise<void> | undefined;

/** Yields the pieces, with long ones cut between code points. */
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
  private trustedText = "";
  size = 0;

  constructor(private readonly limits: Limits) {}

  addTrusted(text: string): void {
    this.grow(text.length);
    this.trustedText += text;
  }

  add(text: Text): void {
    for (const piece of text) {
      if (!piece.outside) this.addTrusted(piece.text);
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
    if (this.trustedText) this.pieces.push({ text: this.trustedText });
    this.trustedText = "";
  }

  private grow(size: number): void {
    this.size += size;
    checkLimit(this.limits, "render_bytes", this.size, "the size of the text so far");
  }
}
