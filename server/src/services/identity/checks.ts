// A whole site's import and `plinth config` check user types with these. They use no database, but they load its driver.
export { checkFilters, checkUserType } from "./check-type.js";
export { fieldsUsedBy as fieldsUsedByType } from "./field-uses.js";
export { namesIn } from "./login-names.js";
export { checkMailPolicy } from "./mail/policy.js";
export { checkNamedUsers } from "./rule-fields.js";
export { checkAmongTypes } from "./type-changes.js";
export { BUILT_IN, ResolvedUserType, withDefaults } from "./user-type.js";
