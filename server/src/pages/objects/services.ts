import type { PageObject } from "../run/render.js";

/** The objects that call the other services. */
export const SERVICE_OBJECTS: Record<string, PageObject> = {};
