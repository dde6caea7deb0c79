// Finds the site's own URLs. Those from its config are trusted, and those from the request are not.
import { isRecord } from "../../../../lib/json/is-record.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import type { Render } from "../../run/render.js";
import { outside, type Text, trusted } from "../../text/text.js";

export const asSecure = (url: string): string => url.replace(/^http:/i, "https:");

/** Tells whether to use HTTPS: as the arguments say, or else as the request did. */
export function wantsSecure(call: Call): boolean {
  if (call.string("secure")) return call.isOn("secure");
  return !call.isOn("insecure") && call.render.visitor.url?.protocol === "https:";
}

/** Returns the config's base URL, without a trailing slash. */
export async function baseUrl(render: Render, secure: boolean): Promise<string | undefined> {
  const secureUrl = secure && (await render.setting("base_url_secure"));
  const url = secureUrl || (await render.setting("base_url"));
  if (typeof url !== "string" || !url) return undefined;
  return (secure && !secureUrl ? asSecure(url) : url).replace(/(?<!\/)\/+$/, "");
}

export async function extraUrls(render: Render): Promise<Map<string, string>> {
  const urls = await render.setting("extra_urls");
  const entries = isRecord(urls) ? Object.entries(urls) : [];
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

/** Splits the request's path after the folder of `base_url`, if that has one. */
async function requestPath(render: Render): Promise<{ folder: string; page: string }> {
  // As a link, two slashes would name another host.
  const path = render.visitor.url?.pathname.replace(/^\/+/, "/") ?? "";
  const folder = (await baseUrl(render, false))?.replace(/^\w+:\/\/[^/]*/, "") ?? "";
  return path.startsWith(`${folder}/`) ? { folder, page: path.slice(folder.length) } : { folder: "", page: path };
}

/** Returns the base URL or, with `active`, the one that the visitor used. Each is the fallback for the other. */
export async function findTop(render: Render, active: boolean, secure: boolean): Promise<Text | undefined> {
  const { url } = render.visitor;
  const base = await baseUrl(render, secure);
  if (!url || (base && !active)) return base ? trusted(base) : undefined;
  return outside(`${secure ? "https" : "http"}://${url.host}${(await requestPath(render)).folder}`);
}

export async function topOf(call: Call, active = call.isOn("active")): Promise<Text> {
  const top = await findTop(call.render, active, wantsSecure(call));
  if (!top) throw invalidTag("the site's address needs base_url in its config, or url in the request");
  return top;
}

/** Returns the page's path relative to the base URL. */
export async function pagePath(render: Render): Promise<string> {
  if (!render.visitor.url) throw invalidTag("the page's address needs url in the request");
  return (await requestPath(render)).page;
}

export async function pageUrl(call: Call): Promise<Text> {
  const path = await pagePath(call.render);
  return [...(await topOf(call)), ...outside(path)];
}
