// These rules need no database. The command line checks a file with them before it sends anything.

export { hexToBase64 } from "./passwords/framework-hashes.js";
export { classifyImport, hexSchemeOf } from "./passwords/stored-hash.js";
export { checkIdentities } from "./providers/portable.js";
export type { ResolvedUserType } from "./user-type.js";
