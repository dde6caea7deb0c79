// The types that a field can have, and the values that each takes.
import type { FieldType } from "#gen/object_store.js";
import { isRecord } from "../../../lib/json/is-record.js";
import { isAddress } from "../../../lib/text/email-address.js";
import { toInstant } from "../times.js";

export interface Kind {
  /** The description completes "must be …". */
  description: string;
  accepts(value: unknown): boolean;
  /** Returns the end of the message for a refused value whose fault cannot be seen. */
  hint?: (value: unknown) => string;
  /** The rules and indexes for text apply to the type. */
  isText?: true;
}

const text = (description: string, test: (text: string) => boolean = () => true): Kind => ({
  description,
  accepts: (value) => typeof value === "string" && test(value),
  isText: true,
});

/** A URL parser skips spaces and control characters, and reads a backslash as a slash, so those are refused first. */
const isWebUrl = (url: string) => /^https?:\/\/[^/]/i.test(url) && !/[\s\p{Cc}\\]/u.test(url) && URL.canParse(url);

const isSlug = (slug: string) => /^[\p{Ll}\p{Lo}\p{Lm}\p{M}\p{Nd}-]+$/u.test(slug) && !/^[-\p{M}]|--|-$/u.test(slug);

const isComposed = (slug: string) => slug === slug.normalize("NFC");

const isDate = (day: string) => day.length === 10 && !!toInstant(`${day}T00:00:00Z`);

/** FIELD_TYPE_UNSPECIFIED has no kind, as it takes any value. */
export const KINDS: Partial<Record<FieldType, Kind>> = {
  FIELD_TYPE_TEXT: text("text"),
  FIELD_TYPE_INTEGER: { description: "a whole number within ±(2^53 - 1)", accepts: Number.isSafeInteger },
  FIELD_TYPE_REAL: { description: "a number", accepts: (value) => typeof value === "number" },
  FIELD_TYPE_BOOLEAN: { description: "true or false", accepts: (value) => typeof value === "boolean" },
  FIELD_TYPE_TIME: {
    description: 'an RFC 3339 time, such as "2030-01-31T12:00:00Z"',
    accepts: (value) => typeof value === "string" && !!toInstant(value),
  },
  FIELD_TYPE_OBJECT: { description: "an object", accepts: isRecord },
  FIELD_TYPE_EMAIL: text("an e-mail address", (address) => address === address.trim() && isAddress(address)),
  FIELD_TYPE_URL: text("a URL that starts with http:// or https:// and has no spaces", isWebUrl),
  FIELD_TYPE_SLUG: {
    ...text(
      'a slug of lower-case letters, digits and single hyphens, such as "green-tea-2"',
      (slug) => isSlug(slug) && isComposed(slug),
    ),
    hint: (value) =>
      typeof value === "string" && !isComposed(value)
        ? ", which is not in Unicode's composed form; normalize it to NFC, so that slugs that look the same are the same"
        : "",
  },
  FIELD_TYPE_DATE: text('a date, such as "2030-01-31"', isDate),
  FIELD_TYPE_MARKDOWN: text("text"),
  FIELD_TYPE_HTML: text("text"),
  FIELD_TYPE_IMAGE: text("an image's id", (id) => id !== ""),
};

export const isText = (type: FieldType): boolean => KINDS[type]?.isText ?? false;
