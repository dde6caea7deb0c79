// What the command line uses of Content, without loading the service.
export { checkLocale, label } from "./names.js";
