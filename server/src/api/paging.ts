import { invalidField } from "./errors.js";
import { checkLimit, type Limits } from "./limits.js";

const DEFAULT_PAGE_SIZE = 100;

export interface PageRequest {
  pageSize: number;
  pageToken: string;
}

export interface Listing<Row, Cursor> {
  /** A token is bound to all that selects and orders the rows, such as the method, the site and the filter. */
  boundTo: unknown[];
  /** Fetches up to `count` rows that follow the cursor. */
  fetch(after: Cursor | undefined, count: number): Promise<Row[]>;
  cursor(row: Row): Cursor;
  /** Where rows can be large, this says how many of them fit one response. See api/wire-size.ts. */
  countFitting?(rows: Row[]): number;
}

/** Encrypts page tokens, so that a caller can neither read nor forge one. The keyring implements it. */
interface Sealer {
  seal(purpose: string, value: unknown, boundTo: unknown): string;
  open<Value>(purpose: string, sealed: string, boundTo: unknown): Value | undefined;
}

/** Implements keyset paging for every list call. */
export class Pager {
  constructor(
    private readonly sealer: Sealer,
    private readonly limits: Limits,
  ) {}

  /** Returns the cursor that a request's token holds, if it has one. */
  cursorOf<Cursor>({ pageToken }: Pick<PageRequest, "pageToken">, boundTo: unknown[]): Cursor | undefined {
    if (!pageToken) return undefined;
    const cursor = this.sealer.open<Cursor>("page token", pageToken, boundTo);
    if (cursor === undefined) throw invalidField("page_token", "is damaged, or belongs to another request");
    return cursor;
  }

  async page<Row, Cursor>(
    request: PageRequest,
    listing: Listing<Row, Cursor>,
  ): Promise<{ rows: Row[]; nextPageToken: string }> {
    checkLimit(this.limits, "page_size", request.pageSize, "page_size");
    const wanted = request.pageSize || Math.min(DEFAULT_PAGE_SIZE, this.limits.page_size);
    const after = this.cursorOf<Cursor>(request, listing.boundTo);
    // One extra row tells whether another result page follows.
    const fetched = await listing.fetch(after, wanted + 1);
    const size = Math.min(wanted, listing.countFitting?.(fetched) ?? wanted);
    const last = fetched.length > size ? fetched[size - 1] : undefined;
    const nextPageToken = last ? this.sealer.seal("page token", listing.cursor(last), listing.boundTo) : "";
    return { rows: fetched.slice(0, size), nextPageToken };
  }
}
