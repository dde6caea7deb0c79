import { checkCharacters, invalidField, PlinthError, quote, required } from "../../api/errors.js";
import { FetchFailure } from "./failure.js";

const MAX_URL_CHARACTERS = 8192;

/** Reads a URL as people write it. Spellings of one URL get one `href`, which keeps any user and password. */
export function parseUrl(text: string, field: string): URL {
  const trimmed = required(text.trim(), field);
  checkCharacters(trimmed, field, MAX_URL_CHARACTERS);
  if (!URL.canParse(trimmed)) {
    const shown = quote(trimmed.replace(/^(\w+:\/\/)?.*@/s, "$1"));
    throw invalidField(field, `must be a whole URL, such as https://example.com/a.jpg, not ${shown}`);
  }
  return normalize(new URL(trimmed), `${field} has`);
}

/** Resolves a Location header, which has one character for each byte. */
export function redirectTarget(location: string, from: URL, field: string): URL {
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (!URL.canParse(escaped, from.href)) throw new FetchFailure("it redirects to something that is not a URL", false);
  return withoutCredentials(normalize(new URL(escaped, from), `${field} redirects to`));
}

function normalize(url: URL, subject: string): URL {
  if (!/^https?:$/.test(url.protocol)) {
    const scheme = quote(url.protocol.slice(0, -1));
    throw new PlinthError("FETCH_FORBIDDEN", `${subject} the scheme ${scheme}; only http and https are fetched`);
  }
  url.hash = "";
  // Servers refuse a path with a percent sign that starts no escape.
  url.pathname = url.pathname.replace(/%(?![\da-f]{2})/gi, "%25");
  return url;
}

export function withoutCredentials(url: URL): URL {
  return Object.assign(new URL(url), { username: "", password: "" });
}

/** Returns the Authorization header for a URL's own user and password, if it has either. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  const unescaped = (_: string, hex: string) => String.fromCharCode(Number.parseInt(hex, 16));
  return `Basic ${btoa(`${username}:${password}`.replace(/%([\da-f]{2})/gi, unescaped))}`;
}
