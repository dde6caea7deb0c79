// A whole site's import checks its user types with these. They use no database, but they load its driver.
export { checkUserType } from "./check-type.js";
export { namesIn } from "./login-names.js";
export { BUILT_IN, ResolvedUserType, withDefaults } from "./user-type.js";
