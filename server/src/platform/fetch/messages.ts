// The fetcher's request and result.
import type { FetchOptions } from "#gen/image_files.js";
import type { LimitName } from "../../api/limits.js";
import type { ScratchFile } from "../files/scratch.js";
import type { Cookies } from "./cookies.js";

export interface Validators {
  /** The `Fetched.url` that the validators came from. They are sent to no other URL. The default is the request's URL. */
  url?: string | undefined;
  etag?: string | undefined;
  lastModified?: string | undefined;
}

export interface FetchRequest {
  url: string;
  /** The URL's name in errors. */
  field: string;
  options?: FetchOptions | undefined;
  /** The options' name in errors. */
  optionsField?: string;
  /** The Accept header. By default it asks for any image. */
  accept?: string;
  /** Asks for the headers alone. */
  head?: boolean;
  /** The validators of a copy that the caller has, for a conditional request. */
  validators?: Validators | undefined;
  /** The limit on the body's size after decompression. The default is `stream_bytes`. */
  limit?: LimitName;
  /** The caller's own limit on that size, and its name in errors. */
  customLimit?: { bytes: number; name: string } | undefined;
  /** The default is the server's setting. */
  retries?: number | undefined;
  /** More headers for the URL's own origin, as `checkHeaders` returns them. */
  headers?: Record<string, string> | undefined;
  /**
   * The document that shows the file. Unlike the options' referrer, it is also sent after redirects; other origins get
   * only its origin.
   */
  shownOn?: string | undefined;
  /** Stores the cookies that responses set, and adds them to requests. */
  cookies?: Cookies;
  /** The URL may hold a key, so errors name only its origin. */
  secret?: boolean;
}

export interface Fetched extends Validators {
  /** The URL after any redirects, without credentials. */
  url: string;
  /** The caller's copy is current. */
  notModified: boolean;
  contentType: string | undefined;
  /** How much longer the origin lets a copy be used, if it says. */
  freshSeconds: number | undefined;
  /** The body is undefined for `head` and `notModified`. The caller must remove the file. */
  body: ScratchFile | undefined;
}

export interface ApiRequest {
  url: string;
  /** The URL's name in errors. */
  field: string;
  method: "GET" | "POST";
  /** The names are in lowercase. */
  headers: Record<string, string>;
  body?: string | undefined;
  seconds: number;
  maxBytes: number;
}

export interface ApiResponse {
  /** The status is 200, or a client error that a retry would not fix. */
  status: number;
  contentType: string | undefined;
  body: Buffer;
}
