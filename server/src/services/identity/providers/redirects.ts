// The two places that a login sends a visitor to: the callback, and the page afterwards.
import type { UserType } from "#gen/identity.js";
import type { RedirectPolicy } from "#gen/login_methods.js";
import { checkCharacters, invalidField, quote } from "../../../api/errors.js";

const MAX_LISTED = 50;
const MAX_RETURN_URL_CHARACTERS = 2000;
/** Paths are resolved against this origin, to see whether they leave it. */
const OWN_SITE = "https://site.invalid";

export function checkRedirects({ providers, redirects }: UserType): void {
  const lists = { callback_urls: redirects?.callbackUrls ?? [], return_urls: redirects?.returnUrls ?? [] };
  if (providers.length && !lists.callback_urls.length)
    throw invalidField("user_type.redirects.callback_urls", "must have a URL, as the type has providers");
  for (const [list, urls] of Object.entries(lists)) {
    const field = `user_type.redirects.${list}`;
    if (urls.length > MAX_LISTED) throw invalidField(field, `must be at most ${MAX_LISTED}, not ${urls.length}`);
    for (const [at, url] of urls.entries()) {
      if (url.length <= 500 && /^https?:\/\/[^\s/?#@\\*]+(\/[^\s?#\\*]*)?$/i.test(url) && URL.canParse(url)) continue;
      const problem = "must be an http or https URL of up to 500 characters, without a query or a wildcard";
      throw invalidField(`${field}[${at}]`, `${problem}, not ${quote(url)}`);
    }
  }
}

export function callbackUrlOf(redirects: RedirectPolicy | undefined, wanted: string): string {
  const listed = (redirects?.callbackUrls ?? []).map((url) => new URL(url).href);
  const url = wanted ? listed.find((one) => one === URL.parse(wanted)?.href) : listed[0];
  if (!url) throw invalidField("callback_url", `is ${quote(wanted)}, which redirects.callback_urls does not list`);
  return url;
}

/** Returns the URL as a browser would read it, so that what was checked is what is followed. */
export function returnUrlOf(redirects: RedirectPolicy | undefined, wanted: string): string {
  checkCharacters(wanted, "return_url", MAX_RETURN_URL_CHARACTERS);
  // Browsers read a backslash as a slash, and skip tabs and line breaks.
  const isPlain = !/^[^?#]*\\|\p{Cc}/u.test(wanted) && /^($|\/(?!\/)|https?:\/\/)/i.test(wanted);
  const url = isPlain ? URL.parse(wanted, OWN_SITE) : null;
  if (url && !/^http/i.test(wanted)) {
    // "/.//host" resolves to "//host".
    if (!url.pathname.startsWith("//")) return url.href.slice(OWN_SITE.length);
  } else if (url && !url.username && !url.password) {
    const origins = (redirects?.callbackUrls ?? []).map((callback) => new URL(callback).origin);
    const allowed = [...origins, ...(redirects?.returnUrls ?? [])].map((entry) => new URL(entry));
    if (allowed.some(({ origin, pathname }) => origin === url.origin && ["/", url.pathname].includes(pathname)))
      return url.href;
  }
  const problem = `must be a path on your site, or a URL that redirects.return_urls allows, not ${quote(wanted)}`;
  throw invalidField("return_url", problem);
}
