import { invalidField, quote } from "../../../api/errors.js";

const LONGEST_PATH = 500;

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

function isPath(path: string): boolean {
  return path.length <= LONGEST_PATH && /^(\/[^/\\\p{Cc}]+)+$/u.test(path) && !/\/\.\.?(\/|$)/.test(path);
}

/** The template that a visitor's path means. Normalizing takes quadratic time, and a longer path names none. */
export function pageAt(path: string): string {
  if (path.length > LONGEST_PATH) return `${path.slice(0, LONGEST_PATH).toWellFormed()}…`;
  return path.normalize("NFC").replace(/\/$/, "/index.html");
}

/** File systems and browsers spell accents in two ways. */
export function checkPath(path: string, field: string): string {
  if (isPath(path)) return path.normalize("NFC");
  const rule = `like "/bits/row", of up to ${LONGEST_PATH} characters, with no empty, "." or ".." part`;
  throw invalidField(field, `must be a path ${rule}, not ${quote(path)}`);
}

/** Ends with a slash. */
export function checkFolder(folder: string, field: string): string {
  const bare = folder.replace(/\/$/, "");
  return bare ? `${checkPath(bare, field)}/` : "/";
}

export const isFragment = (path: string): boolean => /^\/(bits|objects)\//.test(path);

export function typeOf(path: string): string {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? "";
  return Object.hasOwn(TYPES, extension) ? (TYPES[extension] as string) : HTML;
}

/** The templates of Identity's mail. Their author decides where a token goes, so changing one needs identity:admin. */
export const ACCOUNT_MAIL_FOLDERS = ["/bits/mail/recovery/", "/bits/mail/verification/", "/bits/mail/address-change/"];

export const isAccountMail = (path: string): boolean => ACCOUNT_MAIL_FOLDERS.some((folder) => path.startsWith(folder));
