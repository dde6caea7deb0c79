import { checkCharacters, invalidField, quote } from "../../api/errors.js";

const MAX_NAME_BYTES = 200;
const MAX_NOTE_CHARACTERS = 2000;

export interface ItemName {
  name: string;
  locale: string;
}

/** Checks a name and a locale. `prefix` is put before their field names in errors. */
export function checkItemName({ name, locale }: ItemName, prefix = ""): ItemName {
  return { name: checkName(name, `${prefix}name`), locale: checkLocale(locale, `${prefix}locale`) };
}

export function checkName(name: string, field: string): string {
  if (name && Buffer.byteLength(name) <= MAX_NAME_BYTES && !/\p{Cc}/u.test(name)) return name;
  throw invalidField(field, `must have 1 to ${MAX_NAME_BYTES} bytes and no control character, not ${quote(name)}`);
}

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

export const label = ({ name, locale }: { name: string; locale?: string | undefined }): string =>
  locale ? `${name} (${locale})` : name;

/** Checks the length of comments, authors and other notes, which are keyed by their field names. */
export function checkNotes(notes: Record<string, string | undefined>, prefix = ""): void {
  for (const [field, text = ""] of Object.entries(notes)) checkCharacters(text, prefix + field, MAX_NOTE_CHARACTERS);
}
