export { imageOpsHandlers } from "./handlers.js";
