// A whole site's import checks its content with these. They use no database, but they load its driver.
export { MAX_EARLIER_DRAFTS } from "./earlier-drafts.js";
export { checkBatch } from "./import-check.js";
