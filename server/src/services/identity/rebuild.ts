import { runRebuilds } from "../../platform/db/rebuilds.js";
import type { Log } from "../../platform/telemetry/log.js";
import { eraseHistoryOfDeleted, type Store } from "../object-store/index.js";
import { rebuildNames } from "./login-names.js";
import type { UserTypes } from "./user-types.js";

/** Brings what an earlier release stored about users up to date: their login names, and the history of deleted ones. */
export function rebuildUsers(store: Store, userTypes: UserTypes, log: Log): Promise<void> {
  return runRebuilds(store.database, log, "users", (siteId) =>
    store.write({ siteId }, async (session) => {
      for (const userType of (await userTypes.during(session)).values()) {
        await rebuildNames(session, userType);
        await eraseHistoryOfDeleted(session, userType.collection);
      }
    }),
  );
}
