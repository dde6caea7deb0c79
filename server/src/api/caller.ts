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

export interface ActingUser {
  type: string;
  id: string;
  path: string;
  fields: Record<string, unknown>;
  /** The user may change only these top-level fields of their own object. */
  selfServiceFields: readonly string[];
}

export interface ActingFor {
  /** The user of a verified session. It is undefined for an anonymous visitor. */
  user?: ActingUser;
  /**
   * This is set for the visitor of a served page, who may be logged in as one user of each type. Only collections that
   * have rules treat the call as the visitor's. The others stay open to the key.
   */
  served?: { users: ActingUser[]; onUserRead(): void };
}

export const usersOf = (actingFor: ActingFor | undefined): ActingUser[] =>
  actingFor?.served?.users ?? (actingFor?.user ? [actingFor.user] : []);

/** A visitor never has these scopes, which would let a write or a template change protected fields or other users. */
const ADMINISTRATIVE = ["*", "root", "site:admin", "identity:admin", "identity:recover"];

export const actingCaller = (caller: Caller, actingFor: ActingFor): Caller => ({
  ...caller,
  scopes: new Set([...caller.scopes].filter((scope) => !ADMINISTRATIVE.includes(scope))),
  actingFor,
});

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

/** Finds the users whose verified sessions are in a visitor's cookies. */
export type ResolveCookies = (context: Context, cookie: (name: string) => string | undefined) => Promise<ActingUser[]>;

/** The second argument of every handler. */
export interface Context {
  /** During a stream, the caller is replaced whenever the fields of the user that it acts for have changed. */
  readonly caller: Caller;
  /** The signal aborts when the call ends early: it is cancelled, its deadline passes, or its key or session ends. */
  readonly signal: AbortSignal;
}
