import type { Context } from "../../api/caller.js";
import type { Limits } from "../../api/limits.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import type { Database, Sql } from "../../platform/db/database.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import type { DiskBuffers } from "../../platform/files/disk-buffers.js";
import { SingleFlight } from "../../platform/queue/single-flight.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Log } from "../../platform/telemetry/log.js";
import type { Store, WriteSession } from "../object-store/index.js";
import type { Mailer } from "./mail/mailer.js";
import { Hasher } from "./passwords/hasher.js";
import { lookUpSessions, type SessionKey } from "./sessions/look-up.js";
import type { IdentitySettings } from "./settings.js";
import { FailureDelays } from "./slow-failures.js";
import { MANAGE_USERS } from "./store-guard.js";
import type { Kind } from "./user-type.js";
import type { UserTypes } from "./user-types.js";

export type Identity = ReturnType<typeof createIdentity>;

export function createIdentity(parts: {
  store: Store;
  userTypes: UserTypes;
  diskBuffers: DiskBuffers;
  mailer: Mailer;
  settings: IdentitySettings & { openCalls: number };
  log: Log;
}) {
  const { store, userTypes, diskBuffers, mailer, settings, log } = parts;
  return {
    store,
    userTypes,
    diskBuffers,
    mailer,
    hasher: new Hasher(settings, log),
    /** Of the logins with one name. */
    loginMutex: new KeyedMutex<string>(),
    failureDelays: new FailureDelays(settings.openCalls),
    sessionTouches: new SingleFlight<unknown>(),
    lookUpSession: batchLoader((keys: SessionKey[]) => lookUpSessions(store.database.sql, keys)),
  };
}

/** The visitor behind a call, as far as the caller tells. */
export interface Visitor {
  clientAddress?: string;
  userAgent?: string;
}

/** One call's view of Identity: its site, and one kind of user. */
export class Realm {
  readonly siteId: number;
  readonly limits: Limits;
  readonly keyring: Keyring;
  private ownDatabase: Database | undefined;

  constructor(
    readonly identity: Identity,
    readonly context: Context,
    readonly kind: Kind,
    readonly visitor: Visitor,
  ) {
    this.siteId = context.caller.site.id;
    ({ limits: this.limits, keyring: this.keyring } = identity.store);
  }

  /** Made on demand: most checks of a session never ask for it. */
  get database(): Database {
    this.ownDatabase ??= this.identity.store.database.of(this.siteId);
    return this.ownDatabase;
  }

  get sql(): Sql {
    return this.database.sql;
  }

  /** The columns that tie a row to this realm. */
  get own(): { site_id: number; user_type: string } {
    return { site_id: this.siteId, user_type: this.kind.name };
  }

  /**
   * Writes objects in the caller's name, but with the right to change users: Identity has checked what the caller may
   * do. Protected fields still need the caller's own identity:admin, and are closed to what a visitor sends.
   */
  write<T>(work: (session: WriteSession) => Promise<T>, { asVisitor = false } = {}): Promise<T> {
    const scopes = new Set([MANAGE_USERS, ...(asVisitor ? [] : this.context.caller.scopes)]);
    const caller = { ...this.context.caller, scopes };
    return this.identity.store.write({ siteId: this.siteId, signal: this.context.signal, caller }, work);
  }
}
