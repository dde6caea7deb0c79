// Checks a backup's file, without loading the server.
export { checkBackup, type Manifest, type Totals } from "./contents.js";
