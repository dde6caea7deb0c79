// What the command line uses of Content, without loading the service.
export { checkLocale } from "../../api/locales.js";
export { label } from "./names.js";
