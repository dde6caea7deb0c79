import { invalidTag } from "../errors.js";
import type { PageObject } from "../run/call.js";
import { trusted } from "../text/text.js";

export const page: PageObject = (call) => {
  if (!call.args.has("template") && !call.string("path")) throw invalidTag("a template or a path is required");
  if (call.isOn("unparsed")) return call.args.get("template") ?? trusted(call.stored()?.text ?? "");
  return call.show(call.template());
};
page.usage = { prefixes: [""] };
