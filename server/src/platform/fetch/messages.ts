// What the fetcher is asked, and what it answers.
import type { FetchOptions } from "#gen/image_files.js";
import type { LimitName } from "../../api/limits.js";
import type { ScratchFile } from "../files/scratch.js";
import type { Cookies } from "./cookies.js";

export interface Validators {
  /** The `Fetched.url` that gave them, which alone is sent them. Default: the request's URL. */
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
  /** Default: the picture formats that Plinth reads. */
  accept?: string;
  /** Asks for the headers alone. */
  head?: boolean;
  /** Of a copy that the caller has. */
  validators?: Validators | undefined;
  /** On the bytes after decompression. Default: `stream_bytes`. */
  limit?: LimitName;
  /** A caller's own limit on the same, and its name in errors. */
  most?: { bytes: number; name: string } | undefined;
  /** Default: the server's setting. */
  retries?: number | undefined;
  /** More headers for the URL's own origin, as `checkHeaders` gives them. */
  headers?: Record<string, string> | undefined;
  /** The page that shows the file. Unlike the options' referrer, it follows redirects, and other origins get its origin. */
  shownOn?: string | undefined;
  /** Keeps the cookies that answers set, and adds them to requests. */
  cookies?: Cookies;
  /** The URL may hold a key, so errors name only its origin. */
  secret?: boolean;
}

export interface Fetched extends Validators {
  /** After any redirects, and without credentials. */
  url: string;
  /** The caller's copy is current. */
  notModified: boolean;
  contentType: string | undefined;
  /** How much longer the origin lets a copy be used, if it says. */
  freshSeconds: number | undefined;
  /** Unset for `head` and `notModified`. The caller removes it. */
  body: ScratchFile | undefined;
}
