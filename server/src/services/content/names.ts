import { checkCharacters, invalidField, quote } from "../../api/errors.js";
import { checkLocale } from "../../api/locales.js";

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

export const label = ({ name, locale }: { name: string; locale?: string | undefined }): string =>
  locale ? `${name} (${locale})` : name;

/** Checks the length of comments, authors and other notes, which are keyed by their field names. */
export function checkNotes(notes: Record<string, string | undefined>, prefix = ""): void {
  for (const [field, text = ""] of Object.entries(notes)) checkCharacters(text, prefix + field, MAX_NOTE_CHARACTERS);
}
