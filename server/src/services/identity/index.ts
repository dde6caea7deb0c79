// The Identity service: users, passwords, sessions and second factors. A user is an object of the store.
import { IdentityDefinition } from "#gen/identity.js";
import type { ServiceHost } from "../host.js";
import type { Store } from "../object-store/index.js";
import { identityHandlers } from "./handlers.js";
import { forgetExpired } from "./housekeeping.js";
import { loginNamesHook } from "./login-names-hook.js";
import type { Mailer } from "./mail/mailer.js";
import { createIdentity } from "./realm.js";
import { rebuildUsers } from "./rebuild.js";
import type { IdentitySettings } from "./settings.js";
import { UserTypes } from "./user-types.js";

export { SEALED_BY_IDENTITY } from "./sealed.js";

export function startIdentity(
  host: ServiceHost<IdentitySettings>,
  { store, mailer }: { store: Store; mailer: Mailer },
) {
  const { database, settings, telemetry } = host;
  const userTypes = new UserTypes(database.sql, host.keyring);
  store.addWriteHook(loginNamesHook(userTypes));
  host.lifecycle.onPrepare(() => rebuildUsers(store, userTypes, host.log));
  host.jobs.repeat("identity-housekeeping", settings.maintenanceSeconds, (signal) =>
    forgetExpired(database.sql, settings.auditRetentionSeconds, signal),
  );

  const identity = createIdentity({ ...host, store, userTypes, mailer });
  telemetry?.metrics?.sample("hashing_jobs", "Passwords that are being hashed, or wait", () => identity.hasher.load);
  telemetry?.metrics?.sample("hashing_threads", "The passwords hashed at once", () => settings.hashingThreads);
  host.endpoints.addService(IdentityDefinition, identityHandlers(identity));
  return { userTypes };
}
