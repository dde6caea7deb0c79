// The site's own addresses: from its config, which is trusted, and from the request, which is not.
import { isRecord } from "../../../../lib/json/is-record.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import type { Render } from "../../run/render.js";
import { outside, type Text, trusted } from "../../text/text.js";

export const asSecure = (url: string): string => url.replace(/^http:/i, "https:");

/** As the arguments say, or else as the request was made. */
export function wantsSecure(call: Call): boolean {
  if (call.string("secure")) return call.isOn("secure");
  return !call.isOn("insecure") && call.render.visitor.url?.protocol === "https:";
}

/** Without a slash at its end. */
export async function baseUrl(render: Render, secure: boolean): Promise<string | undefined> {
  const own = secure && (await render.setting("base_url_secure"));
  const url = own || (await render.setting("base_url"));
  if (typeof url !== "string" || !url) return undefined;
  return (secure && !own ? asSecure(url) : url).replace(/(?<!\/)\/+$/, "");
}

export async function extraUrls(render: Render): Promise<Map<string, string>> {
  const urls = await render.setting("extra_urls");
  const entries = isRecord(urls) ? Object.entries(urls) : [];
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

/** The request's path, parted after the folder that base_url has, if it has one. */
async function requestPath(render: Render): Promise<{ folder: string; page: string }> {
  // As a link, two slashes would name another host.
  const path = render.visitor.url?.pathname.replace(/^\/+/, "/") ?? "";
  const folder = (await baseUrl(render, false))?.replace(/^\w+:\/\/[^/]*/, "") ?? "";
  return path.startsWith(`${folder}/`) ? { folder, page: path.slice(folder.length) } : { folder: "", page: path };
}

/** The base URL or the one that the visitor used. Each stands in for the other. */
export async function findTop(render: Render, active: boolean, secure: boolean): Promise<Text | undefined> {
  const { url } = render.visitor;
  const base = await baseUrl(render, secure);
  if (!url || (base && !active)) return base ? trusted(base) : undefined;
  return outside(`${secure ? "https" : "http"}://${url.host}${(await requestPath(render)).folder}`);
}

export async function topOf(call: Call, active = call.isOn("active")): Promise<Text> {
  const top = await findTop(call.render, active, wantsSecure(call));
  if (!top) throw fault("the site's address needs base_url in its config, or url in the request");
  return top;
}

/** What follows the top in the page's address. */
export async function pagePath(render: Render): Promise<string> {
  if (!render.visitor.url) throw fault("the page's address needs url in the request");
  return (await requestPath(render)).page;
}

export async function pageUrl(call: Call): Promise<Text> {
  const path = await pagePath(call.render);
  return [...(await topOf(call)), ...outside(path)];
}
