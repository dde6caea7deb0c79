// What the command line uses of Pages, without starting the service.
export { checkTemplates, type TemplateSource } from "./check/check.js";
export { checkPath, isFragment } from "./templates/paths.js";
