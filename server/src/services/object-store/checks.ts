// `plinth config apply` rehearses a change of definitions with these. They use no database, but they load its driver.
export { checkDependentRules } from "./access/check.js";
export { checkAmong } from "./definitions/among.js";
export { Catalog } from "./definitions/catalog.js";
export { checkFieldUses, fieldsUsedBy } from "./definitions/field-uses.js";
export { pendingRenames, renamedPath } from "./definitions/renames.js";
export { parseSortField, spellName } from "./field-names.js";
