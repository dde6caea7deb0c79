import type { PageObject } from "../run/render.js";
import { cgiParam } from "./cgi-param.js";
import { clipboard } from "./clipboard.js";
import { condition } from "./condition.js";
import { cookie } from "./cookie.js";
import { date } from "./date.js";
import { footer } from "./footer.js";
import { header } from "./header.js";
import { mailer } from "./mailer.js";
import { math } from "./math.js";
import { multiPageNav } from "./multi-page-nav.js";
import { page } from "./page.js";
import { redirect } from "./redirect.js";
import { SERVICE_OBJECTS } from "./services.js";
import { setArg } from "./set-arg.js";
import { styler } from "./styler.js";
import { textTable } from "./text-table.js";
import { url } from "./url.js";
import { utility } from "./utility.js";

/** The built-in objects. End is part of the grammar. */
export const OBJECTS: Record<string, PageObject> = {
  CgiParam: cgiParam,
  Clipboard: clipboard,
  Condition: condition,
  Cookie: cookie,
  Date: date,
  Footer: footer,
  Header: header,
  Math: math,
  MultiPageNav: multiPageNav,
  Mailer: mailer,
  Page: page,
  Redirect: redirect,
  SetArg: setArg,
  Styler: styler,
  TextTable: textTable,
  URL: url,
  Utility: utility,
  ...SERVICE_OBJECTS,
};
