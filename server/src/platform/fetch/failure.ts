import { PlinthError, quote } from "../../api/errors.js";

/** The origin or the network failed. The message continues the sentence "could not be fetched: …". */
export class FetchFailure extends Error {
  constructor(
    message: string,
    readonly temporary: boolean,
    readonly details: {
      status?: number;
      retryAfterMs?: number | undefined;
      cause?: unknown;
      limit?: Record<string, string>;
    } = {},
  ) {
    super(message);
  }
}

const TEMPORARY: Record<string, string> = {
  EAI_AGAIN: "the host's name could not be looked up",
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
  ECONNABORTED: "the connection was cut",
  EPIPE: "the connection was cut",
  UND_ERR_SOCKET: "the connection was cut",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the host cannot be reached",
  EADDRNOTAVAIL: "the host cannot be reached",
  EMFILE: "the server has too many open files",
  ETIMEDOUT: "the connection timed out",
  UND_ERR_CONNECT_TIMEOUT: "the connection timed out",
  UND_ERR_HEADERS_TIMEOUT: "the connection timed out",
};

const PERMANENT: [RegExp, string][] = [
  [/^(ENOTFOUND|ENODATA|EAI_)/, "the host's name is not known"],
  [/CERT|^UNABLE_TO_/, "the TLS certificate is not accepted"],
  [/^ERR_(SSL|TLS)_|^EPROTO$/, "the TLS handshake failed"],
  [/^Z_|^ERR__ERROR_/, "the compressed body is damaged"],
  [/^UND_ERR_HEADERS_OVERFLOW$/, "the answer's headers are too long"],
  [/^HPE_|^HTTPParserError$/, "the answer is not valid HTTP"],
];

/** Classifies an error by its code alone, as its message may hold the address that a name resolved to. */
export function networkFailure(cause: unknown): FetchFailure | PlinthError {
  if (cause instanceof FetchFailure || cause instanceof PlinthError) return cause;
  const error = cause as NodeJS.ErrnoException;
  const code = String(error.code ?? error.name);
  const temporary = TEMPORARY[code];
  if (temporary) return new FetchFailure(temporary, true, { cause });
  const problem = PERMANENT.find(([pattern]) => pattern.test(code))?.[1] ?? "the request failed";
  return new FetchFailure(`${problem} (${code})`, false, { cause });
}

export function statusFailure(who: string, status: number, retryAfterMs?: number): FetchFailure {
  const temporary = [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
  return new FetchFailure(`${who} answered with status ${status}`, temporary, { status, retryAfterMs });
}

/** Makes the caller's error. `url` must have no credentials. */
export function fetchFailed(field: string, url: URL, { message, temporary, details }: FetchFailure): PlinthError {
  const { status = 0, retryAfterMs, cause, limit } = details;
  // Metadata travels in a trailer, which clients cap at a few kilobytes.
  const metadata = {
    url: url.href.slice(0, 1024),
    http_status: String(status),
    temporary: String(temporary),
    ...limit,
  };
  const options = temporary && retryAfterMs !== undefined ? { cause, retryAfterMs } : { cause };
  return new PlinthError(
    "FETCH_FAILED",
    `${field} ${quote(url.href)} could not be fetched: ${message}`,
    metadata,
    options,
  );
}

/** Names the host as the URL has it, and never what it resolved to. */
export function addressForbidden(host: string): PlinthError {
  const problem = "is not at a public address, and PLINTH_FETCH_ALLOW does not name it with that port";
  return new PlinthError("FETCH_FORBIDDEN", `the host ${quote(host)} ${problem}`);
}
