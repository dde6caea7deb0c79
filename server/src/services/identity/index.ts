// The Identity service: users, passwords, sessions and second factors. A user is an object of the store.
import { IdentityDefinition } from "#gen/identity.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { batchLoader } from "../../platform/db/sql/batch-loader.js";
import { SingleFlight } from "../../platform/queue/single-flight.js";
import type { ServiceHost } from "../host.js";
import type { Identity } from "./call.js";
import { FailureDelays } from "./failure-delays.js";
import { identityHandlers } from "./handlers.js";
import { deleteExpired } from "./housekeeping.js";
import { NoticeWorker } from "./mail/notice-worker.js";
import { Notices } from "./mail/notices.js";
import { Hasher } from "./passwords/hasher.js";
import { ProviderClient } from "./providers/client.js";
import { rebuildUsers } from "./rebuild.js";
import { cookieResolver, sessionResolver } from "./sessions/acting.js";
import { lookUpSessions, type SessionKey } from "./sessions/lookup.js";
import { useRecorder } from "./sessions/uses.js";
import type { IdentitySettings } from "./settings.js";
import { UserTypes } from "./user-types.js";
import { identityWriteHook } from "./write-hook.js";

export { SEALED_BY_IDENTITY } from "./sealed.js";

type Dependencies = Pick<Identity, "store" | "outbox" | "renderAccountMail">;

export function startIdentity(host: ServiceHost<IdentitySettings>, { store, outbox, renderAccountMail }: Dependencies) {
  const { database, settings, telemetry } = host;
  const userTypes = new UserTypes(database.sql, host.keyring);
  const noticeWorker = new NoticeWorker(database, () => identity);
  const notices = new Notices(outbox.takesMail ? noticeWorker : undefined);
  if (outbox.takesMail) host.lifecycle.onStart(() => noticeWorker.wake());
  host.lifecycle.onStop(() => noticeWorker.stop());
  store.addWriteHook(identityWriteHook(userTypes, notices));
  host.lifecycle.onPrepare(() => rebuildUsers(store, userTypes, host.log));
  host.jobs.repeat("identity-housekeeping", settings.maintenanceSeconds, (signal) =>
    deleteExpired(database.sql, settings.auditRetentionSeconds, signal),
  );

  const identity: Identity = {
    store,
    userTypes,
    outbox,
    renderAccountMail,
    notices,
    log: host.log,
    hasher: new Hasher(settings, host.log),
    providerClient: new ProviderClient(host.fetcher),
    loginMutex: new KeyedMutex(),
    failureDelays: new FailureDelays(settings.openCalls),
    sessionTouches: new SingleFlight(),
    recordUse: useRecorder(database),
    lookUpSession: batchLoader((keys: SessionKey[]) => lookUpSessions(database.sql, keys)),
  };
  telemetry?.metrics?.sample("hashing_jobs", "Passwords that are being hashed, or wait", () => identity.hasher.load);
  telemetry?.metrics?.sample("hashing_threads", "The passwords hashed at once", () => settings.hashingThreads);
  host.endpoints.addService(IdentityDefinition, identityHandlers(identity));
  return { userTypes, resolveSession: sessionResolver(identity), resolveCookies: cookieResolver(identity) };
}
