// Who makes a call. Admission finds the caller by the API key, and passes it to the handler in the call's context.
import type { ApiKey, RateLimit } from "#gen/sites.js";

export interface Caller {
  site: { id: number; name: string };
  /** The key's scopes, including those that they imply. */
  scopes: ReadonlySet<string>;
  /** The API key that made the call. It is undefined for the root key. */
  key: ApiKey | undefined;
  /** The rate limits of the key, and of the keys that created it. */
  rateLimits?: readonly RateLimit[];
  /** The collections and subtrees that the key's object scopes reach, where an id may be "*". Undefined stands for all. */
  paths?: readonly string[];
  /** The visitor that the call acts for, by the metadata `plinth-session`. It is undefined if the key acts for itself. */
  actingFor?: ActingFor;
}

export interface ActingFor {
  /** The user of a verified session. It is undefined for an anonymous visitor. */
  user?: { type: string; id: string; path: string; fields: Record<string, unknown> };
}

export interface Authenticator {
  /** Returns the key's caller, or throws if the key is not valid now for that site. */
  authenticate(key: string, siteName: string | undefined): Promise<Caller>;
  /** Counts a call against the caller's rate limits, and throws if one is exceeded. */
  countCall(caller: Caller): void;
  /** Calls `listener` whenever this replica has revoked a key or deleted a site. */
  onAccessEnded(listener: () => void): void;
}

/** Finds the visitor of a session token. A use keeps the session alive, which the recheck of an open stream must not. */
export type ResolveSession = (context: Context, token: string, options: { countsAsUse: boolean }) => Promise<ActingFor>;

/** The second argument of every handler. */
export interface Context {
  /** During a stream, the caller is replaced whenever the fields of the user that it acts for have changed. */
  readonly caller: Caller;
  /** The signal aborts when the call ends early: it is cancelled, its deadline passes, or its key or session ends. */
  readonly signal: AbortSignal;
}
