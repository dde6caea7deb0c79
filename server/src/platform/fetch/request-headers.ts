import type { FetchOptions } from "#gen/image_files.js";
import { checkCharacters, invalidField, quote } from "../../api/errors.js";
import { basicAuthorization, withoutCredentials } from "./urls.js";

const MAX_HEADER_CHARACTERS = 8192;
const MAX_HEADERS = 16;
/** These headers frame a request, or are set by another field or by the client itself. */
const RESERVED =
  /^(host|connection|keep-alive|upgrade|te|trailer|transfer-encoding|expect|range|accept-encoding|cookie|referer|user-agent|(content|if|proxy)-.*)$/;

/** Returns the headers that are sent only to the URL's own origin. Errors never repeat a value, which may be a secret. */
export function callersHeaders(url: URL, options: FetchOptions | undefined, field: string): Record<string, string> {
  const { userAgent = "", referrer = "", cookies = {}, user = "", password = "" } = options ?? {};
  const headers = {
    "user-agent": printable(userAgent.trim(), `${field}.user_agent`),
    referer: referrerHeader(referrer.trim(), `${field}.referrer`),
    cookie: cookieHeader(cookies, `${field}.cookies`),
    authorization: user || password ? authorizationHeader(user, password, field) : (basicAuthorization(url) ?? ""),
  };
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value));
}

/** Checks headers of a caller's own choice, and returns them with their names in lowercase. */
export function checkHeaders(headers: Record<string, string>, field: string): Record<string, string> {
  const supplied = Object.entries(headers);
  if (supplied.length > MAX_HEADERS)
    throw invalidField(field, `must have at most ${MAX_HEADERS} headers, not ${supplied.length}`);
  const checked = supplied.map(([name, value]) => {
    if (!/^[a-z][\w-]{0,63}$/i.test(name))
      throw invalidField(field, `must have names of up to 64 letters, digits, "-" and "_", not ${quote(name)}`);
    if (RESERVED.test(name.toLowerCase())) throw invalidField(field, `cannot set ${quote(name)}`);
    return [name.toLowerCase(), printable(value.trim(), `${field}.${name}`)];
  });
  return Object.fromEntries(checked);
}

function printable(text: string, field: string): string {
  checkCharacters(text, field, MAX_HEADER_CHARACTERS);
  if (/[^ -~]/.test(text)) throw invalidField(field, "must be printable ASCII on one line");
  return text;
}

function checkLine(text: string, field: string): void {
  checkCharacters(text, field, MAX_HEADER_CHARACTERS);
  if (/\p{Cc}/u.test(text)) throw invalidField(field, "must have no line breaks or other control characters");
}

function referrerHeader(text: string, field: string): string {
  if (!text) return "";
  checkLine(text, field);
  if (!URL.canParse(text)) throw invalidField(field, "must be a whole URL, such as https://example.com/");
  return Object.assign(withoutCredentials(new URL(text)), { hash: "" }).href;
}

function cookieHeader(cookies: Record<string, string>, field: string): string {
  const pairs = Object.entries(cookies).map(([name, value]) => {
    if (!/^[!-~]+$/.test(name) || /[;=]/.test(name))
      throw invalidField(field, `must have names of printable ASCII without spaces, ";" or "=", not ${quote(name)}`);
    if (/[^ -~]|;/.test(value))
      throw invalidField(field, `must have values of printable ASCII without ";", unlike that of ${quote(name)}`);
    return `${name}=${value}`;
  });
  return printable(pairs.join("; "), field);
}

function authorizationHeader(user: string, password: string, field: string): string {
  checkLine(user, `${field}.user`);
  checkLine(password, `${field}.password`);
  if (user.includes(":")) throw invalidField(`${field}.user`, "must have no colon");
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}
