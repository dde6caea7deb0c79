import { quote } from "../../../api/errors.js";
import { invalidTag } from "../errors.js";
import type { Call, PageObject } from "../run/call.js";
import type { Render } from "../run/render.js";
import { checkValue, MAX_HEADER_LENGTH } from "../run/reply.js";
import { isDistrusted, plain, type Text } from "../text/text.js";
import { asSecure, baseUrl, extraUrls, findTop, pagePath, wantsSecure } from "./helpers/addresses.js";
import { shortString } from "./helpers/arguments.js";

/** Such a URL starts with a scheme or a host, and so may lead anywhere. */
const ABSOLUTE = /^([a-z][a-z\d+.-]*:|\/\/)/i;

export const redirect: PageObject = async (call) => {
  const { reply } = call.render;
  // XAO carries on with the page if there is no URL.
  if (reply.redirectUrl || !(call.isOn("url") || call.scope.escapes)) return [];
  const input = encoded(call.required("url", shortString(call, "url", MAX_HEADER_LENGTH)?.trim()));
  const url = ABSOLUTE.test(input) ? await absolute(call, input) : await onSite(call, input);
  if (call.isOn("target")) reply.setHeader("Window-Target", call.trusted("target") as string);
  reply.redirectUrl = checkValue(url, "url");
  reply.status = call.isOn("permanent") ? 301 : 302;
  return [];
};

/** Browsers drop tabs and line breaks, and read a backslash as a slash. Encoded, they mean the same to all. */
const encoded = (text: string) => text.toWellFormed().replace(/[^!-~]+|[\\"<>]/g, encodeURIComponent);

function parsed(text: string, secure = true): URL | undefined {
  const absoluteUrl = text.startsWith("//") ? `${secure ? "https" : "http"}:${text}` : text;
  return URL.canParse(absoluteUrl) ? new URL(absoluteUrl) : undefined;
}

/** Resolves a URL on the site. It stays relative if the site's address is not known. */
async function onSite(call: Call, input: string): Promise<string> {
  const { render } = call;
  const top = await findTop(render, !call.isOn("base"), wantsSecure(call));
  if (!top || !(input.startsWith("/") || render.visitor.url)) return input;
  const page = parsed(plain(top) + (input.startsWith("/") ? input : await pagePath(render)));
  if (!page) throw invalidTag(`base_url in the site's config must be a URL, not ${quote(plain(top))}`);
  return input.startsWith("/") ? page.href : new URL(input, page).href;
}

async function absolute(call: Call, input: string): Promise<string> {
  const secure = wantsSecure(call);
  const target = parsed(input, secure);
  if (!target) throw invalidTag(`url must be a URL or a path, not ${quote(input)}`);
  const text = call.args.get("url") as Text;
  const firstGuarded = text.findIndex(isDistrusted);
  if (firstGuarded < 0) return target.href;

  const trustedText = encoded(plain(text.slice(0, firstGuarded)).trimStart());
  const allowed = [trustedText, ...(await ownUrls(call.render))].map((url) => authorityOf(parsed(url, secure)));
  if (target.host && allowed.includes(authorityOf(target))) return target.href;
  throw invalidTag(
    `text from outside the templates cannot redirect off the site, to ${quote(input)}; use /raw if you trust it`,
  );
}

const authorityOf = (url: URL | undefined) => url && `${url.protocol}//${url.username}:${url.password}@${url.host}`;

async function ownUrls(render: Render): Promise<string[]> {
  const bases = [await baseUrl(render, false), await baseUrl(render, true)];
  const urls = [render.visitor.url?.origin, ...bases, ...(await extraUrls(render)).values()];
  return urls.flatMap((url) => (url ? [url, asSecure(url)] : []));
}
