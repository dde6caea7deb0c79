import type { FetchOptions } from "#gen/image_files.js";
import type { LimitName, Limits } from "../limits.js";
import type { Scratch, ScratchFile } from "../scratch.js";
import type { FetchSettings } from "./settings.js";

export interface Validators {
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
}

export interface Fetched extends Validators {
  /** After any redirects. */
  url: string;
  /** The caller's copy is current. */
  notModified: boolean;
  contentType: string | undefined;
  /** How much longer the origin lets a copy be used, if it says. */
  freshSeconds: number | undefined;
  /** Unset for `head` and `notModified`. The caller removes it. */
  body: ScratchFile | undefined;
}

/** The one way out to the network for URLs that callers name. */
export class Fetcher {
  constructor(
    readonly settings: FetchSettings,
    readonly scratch: Scratch,
    readonly limits: Limits,
  ) {}

  /** Refuses what can be refused without the network. */
  check(_request: FetchRequest): void {}

  async fetch(_request: FetchRequest, _signal: AbortSignal): Promise<Fetched> {
    throw new Error("not built");
  }

  async close(): Promise<void> {}
}
