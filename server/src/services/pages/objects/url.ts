import type { Call, PageObject } from "../run/call.js";
import { plain, type Text, trusted } from "../text/text.js";
import { asSecure, extraUrls, pageUrl, topOf, wantsSecure } from "./helpers/addresses.js";
import { cutter } from "./helpers/pieces.js";

export const url: PageObject = async (call) => {
  const text = await (call.isOn("x") ? extraUrl(call) : call.isOn("top") ? topOf(call) : pageUrl(call));
  const origin = call.isOn("uri") && /^\w+:\/\/[^/]*(?=\/)/.exec(plain(text))?.[0];
  return origin ? cutter(text)(origin.length, Number.POSITIVE_INFINITY) : text;
};

async function extraUrl(call: Call): Promise<Text> {
  const [urls, name, secure] = [await extraUrls(call.render), call.string("x") as string, wantsSecure(call)];
  const general = urls.get(name);
  const found =
    urls.get(`${name}.${secure ? "secure" : "insecure"}`) || (general && secure ? asSecure(general) : general);
  return found ? trusted(found) : topOf(call, false);
}
