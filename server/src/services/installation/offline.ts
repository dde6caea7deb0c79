// This entry file lets the command line check a backup without loading the server.
export { checkBackup, type Manifest, type Totals } from "./payloads.js";
