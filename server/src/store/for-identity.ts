export { defaultFields } from "./definitions/rules.js";
export { eraseHistory, eraseHistoryOfDeleted } from "./history.js";
export * from "./index.js";
export { type FieldRead, fieldsRead, parseStoredFilter } from "./query/filter-fields.js";
