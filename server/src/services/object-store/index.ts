// For services that keep their data in objects.

export { defaultFields } from "./definitions/rules.js";
export { isLiveKey, isLiveRow } from "./expiry.js";
export { type Field, member, parseField, parseOwnField, projection, reachedValues, soleValue } from "./field-names.js";
export { objectStoreHandlers } from "./handlers.js";
export { eraseHistory, eraseHistoryOfDeleted } from "./history.js";
export { keepHouse } from "./housekeeping.js";
export { type Fields, idOf, type ObjectRow, toStoredObject } from "./objects.js";
export { inCollection, inTree } from "./path-sql.js";
export { ANY_ID, checkName, Path, parsePath } from "./paths.js";
export { readFilter } from "./query/filter.js";
export { type FieldRead, fieldsRead, parseStoredFilter } from "./query/filter-fields.js";
export { matchingKeys } from "./query/match.js";
export { search } from "./query/search.js";
export { scanCollection } from "./read.js";
export { rebuildSearchTerms } from "./rebuild.js";
export { Store } from "./store.js";
export { readChanges } from "./watch.js";
export { applyWrites, checkPut, newId } from "./write/commit.js";
export { blamed, blameItem, type ErrorLocator, unblamed } from "./write/error-locator.js";
export { checkImport } from "./write/import.js";
export { merge } from "./write/merge.js";
export type { SavedObject, WriteHook, WriteSession } from "./write/session.js";
