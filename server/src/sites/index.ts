export { KeyAuthenticator } from "./authenticator.js";
export { sitesHandlers } from "./handlers.js";
export { getSite } from "./sites.js";
