export { Allowances } from "./allowances.js";
export { KeyAuthenticator } from "./authenticator.js";
export { sitesHandlers } from "./handlers.js";
export { getSite } from "./sites.js";
export { setDefaultQuota } from "./storage.js";
