export { pagesHandlers } from "./handlers.js";
