export { identityHandlers } from "./handlers.js";
export { forgetExpired } from "./housekeeping.js";
export { loginNamesHook } from "./login-names-hook.js";
export { createIdentity } from "./realm.js";
export { rebuildUsers } from "./rebuild.js";
export { SEALED_BY_IDENTITY } from "./sealed.js";
export { UserTypes } from "./user-types.js";
