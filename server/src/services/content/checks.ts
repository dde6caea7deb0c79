// `plinth config` and a whole site's import check content with these. They use no database, but they load its driver.
export { MAX_EARLIER_DRAFTS } from "./earlier-drafts.js";
export { checkBatch } from "./import-check.js";
export { checkFallback } from "./locales.js";
export { checkContentType, definitionOfType } from "./type-spec.js";
