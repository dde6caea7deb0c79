// Names a row of `object_versions`. Times are milliseconds, and may be infinite.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { Path } from "../paths.js";

/** A row holds from `validFrom` until before `validTo`. A draft has Infinity for both. */
export interface VersionKey {
  /** This is the object's whole path, as no versioned path is long enough to be shortened. */
  key: string;
  locale: string;
  validFrom: number;
  validTo: number;
}

/** A view chooses one row of each key (see view.ts). */
export interface VersionView {
  /** The time is in milliseconds. */
  time: number;
  withDrafts: boolean;
  /** The locales are in the order of preference. */
  locales: string[];
}

export const isDraft = ({ validFrom }: VersionKey): boolean => validFrom === Infinity;

/** Names a version as callers know it: "articles/tea (de)". */
export function versionLabel({ key, locale }: Pick<VersionKey, "key" | "locale">): string {
  const { label } = Path.trusted(key);
  return locale ? `${label} (${locale})` : label;
}

export const sqlTime = (time: number): string =>
  Number.isFinite(time) ? new Date(time).toISOString() : String(time).toLowerCase();

export const millisecondsOf = (column: string): string => `(extract(epoch from ${column}) * 1000)::float8`;

/** Selects the `key`s of a collection's objects. "0" is the character after "/". */
export const inCollectionKeys = ({ text }: Path): Fragment => sql`key >= ${`${text}/`} and key < ${`${text}0`}`;
