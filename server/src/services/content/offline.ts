// What the command line uses of Content, without loading the service.
export { MAX_EARLIER_DRAFTS } from "./earlier-drafts.js";
export { checkBatch } from "./import-check.js";
export { checkLocale, label } from "./names.js";
