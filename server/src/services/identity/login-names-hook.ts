import type { WriteHook } from "../object-store/index.js";
import { userOf } from "./login-names.js";
import { guardProtectedDefinitions, guardProtectedDeletion, guardProtectedWrite } from "./protected-fields.js";
import { keepNames, noteRenaming } from "./renaming.js";
import { guardDeletion, guardExpiry } from "./store-guard.js";
import type { UserTypes } from "./user-types.js";

/** What Identity does within every write of the store, for each type of user. */
export function loginNamesHook(userTypes: UserTypes): WriteHook {
  return {
    async saved(session, objects) {
      for (const kind of (await userTypes.during(session)).values()) {
        await keepNames(session, kind, objects);
        for (const object of objects) {
          guardProtectedWrite(session, kind, object);
          await guardExpiry(session, kind, object);
        }
      }
    },
    async deleting(session, path) {
      for (const kind of (await userTypes.during(session)).values()) {
        if ((await guardDeletion(session, kind, path)) === "name")
          await noteRenaming(session, kind, [userOf(kind, path)], [path.key]);
        await guardProtectedDeletion(session, kind, path);
      }
    },
    async redefining(session, catalog) {
      for (const kind of (await userTypes.during(session)).values()) guardProtectedDefinitions(session, kind, catalog);
    },
  };
}
