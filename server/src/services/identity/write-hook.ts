import { callerAt, type Path, type WriteHook, type WriteSession } from "../object-store/index.js";
import { guardCascadingDefinitions, guardCascadingWrite } from "./cascade-guard.js";
import { fieldsUsedBy } from "./field-uses.js";
import { userOf } from "./login-names.js";
import type { Notices } from "./mail/notices.js";
import { guardProtectedDefinitions, guardProtectedDeletion, guardProtectedWrite } from "./protected-fields.js";
import { changesAddress, recordRenaming, updateLoginNames } from "./renaming.js";
import { checkNamedUsers, guardChosenId } from "./rule-fields.js";
import { guardDeletion, guardExpiry } from "./store-guard.js";
import type { UserTypes } from "./user-types.js";

/** A served page has its key's administrative scopes only for an object that no rules govern. */
async function withCallerAt(session: WriteSession, path: Path, guard: () => Promise<void>): Promise<void> {
  const { caller } = session;
  session.caller = callerAt(caller, session.catalog, path);
  try {
    await guard();
  } finally {
    session.caller = caller;
  }
}

/** Returns the hook that runs inside every store write, to guard users and to keep their login names current. */
export function identityWriteHook(userTypes: UserTypes, notices: Notices): WriteHook {
  return {
    async saved(session, objects) {
      for (const userType of (await userTypes.during(session)).values()) {
        await updateLoginNames(session, userType, objects);
        await notices.addForAddresses(
          session,
          userType,
          objects.filter((object) => changesAddress(userType, object)),
        );
        for (const object of objects) {
          await withCallerAt(session, object.path, async () => {
            guardChosenId(session, userType, object);
            guardProtectedWrite(session, userType, object);
            await guardExpiry(session, userType, object);
            guardCascadingWrite(session, userType, object);
          });
        }
      }
    },
    async deleting(session, path) {
      for (const userType of (await userTypes.during(session)).values()) {
        await withCallerAt(session, path, async () => {
          if ((await guardDeletion(session, userType, path)) === "name")
            await recordRenaming(session, userType, [userOf(userType, path)], [path.key]);
          await guardProtectedDeletion(session, userType, path);
        });
      }
    },
    async redefining(session, catalog) {
      checkNamedUsers(session, await userTypes.during(session), catalog);
      for (const userType of (await userTypes.during(session)).values()) {
        guardProtectedDefinitions(session, userType, catalog);
        guardCascadingDefinitions(session, userType, catalog);
      }
    },
    async fieldsUsed(session) {
      return [...(await userTypes.during(session)).values()].flatMap((userType) => fieldsUsedBy(userType, session));
    },
  };
}
