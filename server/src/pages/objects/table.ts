import type { PageObject } from "../run/render.js";
import { cgiParam } from "./cgi-param.js";
import { clipboard } from "./clipboard.js";
import { condition } from "./condition.js";
import { cookie } from "./cookie.js";
import { page } from "./page.js";
import { SERVICE_OBJECTS } from "./services.js";
import { setArg } from "./set-arg.js";

/** The built-in objects. End is part of the grammar. */
export const OBJECTS: Record<string, PageObject> = {
  CgiParam: cgiParam,
  Clipboard: clipboard,
  Condition: condition,
  Cookie: cookie,
  Page: page,
  SetArg: setArg,
  ...SERVICE_OBJECTS,
};
