import { invalidField, quote } from "./errors.js";

/** Returns the tag in its usual case, as "zh-Hant-TW". Intl would also replace aliases, which vary with Node's version. */
export function checkLocale(locale: string, field: string): string {
  if (!locale) return locale;
  if (locale.length > 64 || !/^[a-z]{2,8}(-[a-z\d]{1,8})*$/i.test(locale)) {
    throw invalidField(field, `must be a BCP 47 tag such as "de-CH", or empty, not ${quote(locale)}`);
  }
  const parts = locale.toLowerCase().split("-");
  const extension = parts.findIndex((part) => part.length === 1);
  const recase = (part: string) =>
    part.length === 2 ? part.toUpperCase() : part.length === 4 ? part.charAt(0).toUpperCase() + part.slice(1) : part;
  return parts.map((part, at) => (at > 0 && (extension < 0 || at < extension) ? recase(part) : part)).join("-");
}

/** Lists each locale before its parents, and each only once: "de-CH", "de", "en". */
export function withParents(locales: readonly string[]): string[] {
  const ancestry = (locale: string) =>
    locale.split("-").map((_, dropped, parts) => parts.slice(0, parts.length - dropped).join("-"));
  return [...new Set(locales.flatMap(ancestry))];
}
