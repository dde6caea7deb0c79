import type { PageObject } from "../run/call.js";
import { benchmark } from "./benchmark.js";
import { cgiParam } from "./cgi-param.js";
import { clipboard } from "./clipboard.js";
import { condition } from "./condition.js";
import { content } from "./content/content.js";
import { cookie } from "./cookie.js";
import { date } from "./date.js";
import { debug } from "./debug.js";
import { footer } from "./footer.js";
import { fs } from "./fs/fs.js";
import { header } from "./header.js";
import { identifyUser } from "./identify-user/identify-user.js";
import { image } from "./images/image.js";
import { textImage } from "./images/text-image.js";
import { mailer } from "./mailer.js";
import { math } from "./math.js";
import { multiPageNav } from "./multi-page-nav.js";
import { page } from "./page.js";
import { redirect } from "./redirect.js";
import { setArg } from "./set-arg.js";
import { styler } from "./styler.js";
import { textTable } from "./text-table.js";
import { url } from "./url.js";
import { utility } from "./utility.js";

/** These are the built-in page objects. `End` is not among them, as it is part of the grammar. */
export const OBJECTS = new Map<string, PageObject>(
  Object.entries({
    Benchmark: benchmark,
    CgiParam: cgiParam,
    Clipboard: clipboard,
    Condition: condition,
    Content: content,
    Cookie: cookie,
    Date: date,
    Debug: debug,
    Footer: footer,
    FS: fs,
    Header: header,
    IdentifyUser: identifyUser,
    Image: image,
    Mailer: mailer,
    Math: math,
    MultiPageNav: multiPageNav,
    Page: page,
    Redirect: redirect,
    SetArg: setArg,
    Styler: styler,
    TextImage: textImage,
    TextTable: textTable,
    URL: url,
    Utility: utility,
  }),
);
