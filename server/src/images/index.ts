export { imageOpsHandlers } from "./handlers.js";
export { siteRunner } from "./runner.js";
