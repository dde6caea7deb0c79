export { imageOpsHandlers } from "./handlers.js";
export { imageJobRunner } from "./runner.js";
