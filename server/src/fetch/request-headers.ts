import type { FetchOptions } from "#gen/image_files.js";
import { checkCharacters, invalidField, quote } from "../errors.js";
import { basicAuthorization, withoutCredentials } from "./urls.js";

const HEADER_CHARACTERS = 8192;

/** The headers that are for the URL's own origin alone. Errors never repeat a value, which may be a secret. */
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

function printable(text: string, field: string): string {
  checkCharacters(text, field, HEADER_CHARACTERS);
  if (/[^ -~]/.test(text)) throw invalidField(field, "must be printable ASCII on one line");
  return text;
}

function checkLine(text: string, field: string): void {
  checkCharacters(text, field, HEADER_CHARACTERS);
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
