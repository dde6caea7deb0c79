import { invalidField, quote } from "../../../api/errors.js";

const MAX_PATH_LENGTH = 500;

const TYPES: Record<string, string> = {
  txt: "text/plain",
  css: "text/css",
  csv: "text/csv",
  js: "text/javascript",
  json: "application/json",
  xml: "application/xml",
  rss: "application/rss+xml",
  atom: "application/atom+xml",
  svg: "image/svg+xml",
};

export const HTML = "text/html";

export function isPath(path: string): boolean {
  return path.length <= MAX_PATH_LENGTH && /^(\/[^/\\\p{Cc}]+)+$/u.test(path) && !/\/\.\.?(\/|$)/.test(path);
}

/**
 * Returns the template path for a visitor's path. One that is too long is not normalised, which takes quadratic time.
 */
export function pageAt(path: string): string {
  if (path.length > MAX_PATH_LENGTH) return `${path.slice(0, MAX_PATH_LENGTH).toWellFormed()}…`;
  return path.normalize("NFC").replace(/\/$/, "/index.html");
}

/** Checks a path and normalises it, as file systems and browsers encode accents in two ways. */
export function checkPath(path: string, field: string): string {
  if (isPath(path)) return path.normalize("NFC");
  const rule = `like "/bits/row", of up to ${MAX_PATH_LENGTH} characters, with no empty, "." or ".." part`;
  throw invalidField(field, `must be a path ${rule}, not ${quote(path)}`);
}

/** Returns the folder with a trailing slash. */
export function checkFolder(folder: string, field: string): string {
  const bare = folder.replace(/\/$/, "");
  return bare ? `${checkPath(bare, field)}/` : "/";
}

export const isFragment = (path: string): boolean => /^\/(bits|objects)\//.test(path);

export function typeOf(path: string): string {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
  return Object.hasOwn(TYPES, extension) ? (TYPES[extension] as string) : HTML;
}

/** These folders hold Identity's mail. Their author decides where a token goes, so a change needs identity:admin. */
export const ACCOUNT_MAIL_FOLDERS = ["recovery", "verification", "address-change", "identity"].map(
  (name) => `/bits/mail/${name}/`,
);

export const isAccountMail = (path: string): boolean => ACCOUNT_MAIL_FOLDERS.some((folder) => path.startsWith(folder));
