import { VERSION } from "../../../api/version.js";
import type { PageObject } from "../run/call.js";
import { ESCAPES } from "../text/flags.js";
import { trusted } from "../text/text.js";

const TEMPLATE = "/bits/page-footer";

export const footer: PageObject = async (call) => {
  const copyright = String((await call.render.setting("copyright")) ?? "");
  const defaults = Object.entries({
    TITLE: call.args.get("title") ?? [],
    VERSION: trusted(VERSION),
    COPYRIGHT: trusted(copyright),
    "COPYRIGHT.HTML": trusted(ESCAPES.h(copyright).replace(/\(c\)/gi, "&copy;")),
  });
  return call.show(call.template("", TEMPLATE), new Map(defaults.filter(([name]) => !call.args.has(name))));
};
footer.usage = { prefixes: [""], implies: (argument) => (["path", "template"].some(argument) ? undefined : TEMPLATE) };
