export { createPages } from "./handlers.js";
