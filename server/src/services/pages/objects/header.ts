import { quote } from "../../../api/errors.js";
import { invalidTag } from "../errors.js";
import type { Call, PageObject } from "../run/call.js";
import { checkValue } from "../run/reply.js";
import { guarded, type Text, trusted } from "../text/text.js";

/** These headers redirect a browser or a web server, or grant access, so their values must be trusted. */
const SENSITIVE_HEADERS = /^(refresh|link|content-security-policy.*|access-control-.*|x-accel-.*|x-sendfile)$/;
const TEMPLATE = "/bits/page-header";
const TEMPLATE_ARGUMENTS = ["title", "description", "keywords", "path", "template"];

export const header: PageObject = async (call) => {
  const settings = settingsOf(call);
  for (const [name, argument] of settings) apply(call, name, argument);
  if (call.isOn("type") || call.isOn("http.name")) return [];
  if (settings.length && !TEMPLATE_ARGUMENTS.some((name) => call.args.has(name))) return [];

  const template = call.template("", TEMPLATE);
  const argument = (name: string) => call.args.get(name) ?? [];
  const meta = async (name: string): Promise<Text> => {
    if (!call.isOn(name.toLowerCase())) return [];
    const text = argument(name.toLowerCase());
    // A template that escapes would do so a second time, unless the text is guarded before it is flagged.
    const content = await call.render.flagged(template?.escapes ? guarded(text, call.locationOf) : text, "f");
    return [...trusted(`<META NAME="${name}" CONTENT="`), ...content, ...trusted('">\n')];
  };
  return call.show(template, {
    TITLE: call.string("title")
      ? argument("title")
      : trusted(String((await call.render.setting("default_title")) ?? "")),
    GIVEN_TITLE: argument("title"),
    META: [...(await meta("Keywords")), ...(await meta("Description"))],
    KEYWORDS: argument("keywords"),
    DESCRIPTION: argument("description"),
  });
};
header.usage = {
  prefixes: [""],
  implies: (argument) => (["path", "template", "type", "http.name"].some(argument) ? undefined : TEMPLATE),
};

/** Returns each header's name, with the argument that has its value. */
function settingsOf(call: Call): [name: string, argument: string][] {
  return [...call.args.keys()].flatMap((key): [string, string][] => {
    if (key === "type" || key === "status") return call.isOn(key) ? [[key, key]] : [];
    if (key === "http.name") return call.isOn(key) ? [[call.trusted(key) as string, "http.value"]] : [];
    return key.startsWith("http.") && key !== "http.value" ? [[key.slice("http.".length), key]] : [];
  });
}

function apply(call: Call, input: string, argument: string): void {
  const { reply } = call.render;
  // An argument's name cannot hold a hyphen, and Perl's CGI starts a header's name with one.
  const name = input.replace(/^-/, "").replaceAll("_", "-").toLowerCase();
  if (name === "type" || name === "content-type") {
    const type = checkValue(call.trusted(argument) ?? "", argument);
    if (!/^[\w.+-]+\/[\w.+-]+ *(;[^,]*)?$/.test(type))
      throw invalidTag(`${argument} must be like "text/csv", not ${quote(type)}`);
    reply.mimeType = type;
  } else if (name === "status") {
    const status = call.trusted(argument) ?? "";
    if (!/^[2-5]\d\d( |$)/.test(status)) throw invalidTag(`${argument} must be from 200 to 599, not ${quote(status)}`);
    if (!reply.redirectUrl) reply.status = Number.parseInt(status, 10);
  } else reply.setHeader(name, (SENSITIVE_HEADERS.test(name) ? call.trusted(argument) : call.string(argument)) ?? "");
}
