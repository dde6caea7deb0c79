export { objectStoreHandlers } from "./handlers.js";
export { keepHouse } from "./housekeeping.js";
export { Store } from "./store.js";
