import { sql } from "kysely";
import type { Caller, Context } from "../../api/caller.js";
import type { Limits } from "../../api/limits.js";
import type { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import type { Database, Sql } from "../../platform/db/database.js";
import type { SingleFlight } from "../../platform/queue/single-flight.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Outbox } from "../mail/index.js";
import type { CheckedWrite, Fields, Store, WriteSession } from "../object-store/index.js";
import type { FailureDelays } from "./failure-delays.js";
import type { Hasher } from "./passwords/hasher.js";
import type { ProviderClient } from "./providers/client.js";
import type { SessionKey, SessionRow } from "./sessions/lookup.js";
import type { SessionUse } from "./sessions/uses.js";
import type { ResolvedUserType } from "./user-type.js";
import type { UserTypes } from "./user-types.js";

/**
 * Identity's own writes carry this scope, which no key can have. It allows what `requireAdmin` guards, since Identity
 * has checked that the caller acts for the user, but it does not open the protected fields.
 */
export const MANAGE_USERS = "identity:internal";

/** All calls to Identity share these parts. */
export interface Identity {
  store: Store;
  userTypes: UserTypes;
  outbox: Outbox;
  /**
   * Renders the templates `subject`, `text` and `html` of a folder, which a site may have overridden. The renderer must
   * read nothing that a key without identity:admin can write, as any text in a message could carry its link away.
   */
  renderAccountMail(
    folder: string,
    locales: string[],
    paramsIn: (locale: string) => Record<string, string>,
    context: Context,
  ): Promise<{ subject: string; text: string; html: string; textPath: string }>;
  /** These add a notice in the transaction of a change. mail/notices.ts describes them. */
  notices: {
    addForEvent(owner: Pick<IdentityCall, "siteId" | "userType">, tx: Sql, event: string, ids: string[]): Promise<void>;
    addForSignUp(owner: IdentityCall, tx: Sql, key: string, fields: Fields): Promise<void>;
  };
  log: Log;
  hasher: Hasher;
  providerClient: ProviderClient;
  /** This mutex serialises the logins with one name. */
  loginMutex: KeyedMutex<string>;
  failureDelays: FailureDelays;
  sessionTouches: SingleFlight<unknown>;
  recordUse(use: SessionUse): Promise<void>;
  lookUpSession(key: SessionKey): Promise<SessionRow | undefined>;
}

/** Returns the SQL condition for a user type's rows, in any of Identity's tables that has a `user_type`. */
export const rowsOfType = (siteId: number, { name }: ResolvedUserType) =>
  sql<boolean>`site_id = ${siteId} and user_type = ${name}`;

/** This describes the visitor behind a call, as far as the caller reports it. */
export interface Visitor {
  clientAddress?: string;
  userAgent?: string;
  /** The locale of the mail that the call sends. */
  locale?: string;
}

/** An `IdentityCall` is the context of one call to Identity: its site, its user type and its visitor. */
export class IdentityCall {
  readonly caller: Caller;
  readonly siteId: number;
  readonly limits: Limits;
  readonly keyring: Keyring;
  private ownDatabase: Database | undefined;

  constructor(
    readonly identity: Identity,
    readonly context: Context,
    readonly userType: ResolvedUserType,
    readonly visitor: Visitor,
  ) {
    this.caller = context.caller;
    this.siteId = context.caller.site.id;
    ({ limits: this.limits, keyring: this.keyring } = identity.store);
  }

  /** The site's database handle is created on demand, as most session checks never need it. */
  get database(): Database {
    this.ownDatabase ??= this.identity.store.database.of(this.siteId);
    return this.ownDatabase;
  }

  get sql(): Sql {
    return this.database.sql;
  }

  /** These columns tie a row to the call's site and user type. */
  get owner(): { site_id: number; user_type: string } {
    return { site_id: this.siteId, user_type: this.userType.name };
  }

  /** This SQL condition selects the rows that have the columns of `owner`. */
  get ownRows() {
    return rowsOfType(this.siteId, this.userType);
  }

  /**
   * Writes objects in the caller's name, but with the right to change users: Identity has checked what the caller may
   * do. Protected fields still need the caller's own identity:admin, and are closed to what a visitor sends.
   */
  write<T>(work: (session: WriteSession) => Promise<T>, { asVisitor = false } = {}): Promise<T> {
    return this.identity.store.write(this.writer(asVisitor), work);
  }

  /** Writes like `write`, in a transaction that other calls may share. `onSaved` runs in it, after the objects are stored. */
  commit(writes: CheckedWrite[], onSaved: (session: WriteSession) => Promise<void>) {
    return this.identity.store.commit({ ...this.writer(false), writes, onSaved });
  }

  private writer(asVisitor: boolean) {
    const scopes = new Set([MANAGE_USERS, ...(asVisitor ? [] : this.caller.scopes)]);
    // Paths and rules govern the store's own calls. Without them here, a visitor can still sign up and edit a profile.
    const caller = { ...this.caller, scopes, paths: undefined, actingFor: undefined };
    return { siteId: this.siteId, signal: this.context.signal, caller };
  }
}
