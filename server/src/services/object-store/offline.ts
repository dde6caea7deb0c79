// The store's rules that need no database, by which the command line checks a file before it sends anything.
export { checkDefinition } from "./definitions/check.js";
export { withDefaults } from "./definitions/defaults.js";
export { Definition } from "./definitions/definition.js";
export { checkFields } from "./definitions/rules.js";
export { Schema } from "./definitions/schema.js";
export { entriesOf } from "./index-entries.js";
export { type Fields, idOf, UNWRITTEN_ROOT } from "./objects.js";
export { checkName, Path, parsePath } from "./paths.js";
export { toInstant } from "./times.js";
