// These rules need no database. The command line checks a file with them before it sends anything.
export { checkUserType } from "./check-type.js";
export { namesIn } from "./login-names.js";
export { classifyImport } from "./passwords/stored-hash.js";
export { BUILT_IN, ResolvedUserType, withDefaults } from "./user-type.js";
