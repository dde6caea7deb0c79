// Identity's rules that need no database, by which the command line checks a file before it sends anything.
export { classifyImport } from "./passwords/stored-hash.js";
export type { Kind } from "./user-type.js";
