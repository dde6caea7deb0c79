// `plinth config apply` rehearses a change of definitions with these. They use no database, but they load its driver.
export { checkDependentRules, userValuesNamedBy } from "./access/check.js";
export { ACTIONS } from "./access/policy.js";
export { checkAmong, checkVersionedAmong } from "./definitions/among.js";
export { Catalog } from "./definitions/catalog.js";
export { mapObjectsAt } from "./definitions/defaults.js";
export { checkFieldUses, fieldsUsedBy } from "./definitions/field-uses.js";
export { pendingRenames, renamedPath } from "./definitions/renames.js";
export { keepsOwnerField } from "./definitions/replacement.js";
export { parseOwnField, parseSortField, spellName, startsWithNames } from "./field-names.js";
