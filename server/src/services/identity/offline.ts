// These rules need no database. The command line checks a file with them before it sends anything.
export { classifyImport } from "./passwords/stored-hash.js";
export { checkIdentities } from "./providers/portable.js";
export type { ResolvedUserType } from "./user-type.js";
