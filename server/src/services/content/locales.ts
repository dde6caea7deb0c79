// A read takes each name in the first locale of its chain in which the view holds a version.
import { sql } from "kysely";
import type { LocaleList } from "#gen/content.js";
import { invalidField } from "../../api/errors.js";
import { checkLocale, withParents } from "../../api/locales.js";
import type { Sql } from "../../platform/db/database.js";

/** The limit counts parents too, so "de-CH" is two locales. */
const MAX_FALLBACK_LOCALES = 16;

/**
 * Returns the locales to try, in order: the locale and its parents, each fallback and its parents, and then no locale.
 * If no locale is asked for, that comes first. `localeChain("de-CH", ["en"])` is `["de-CH", "de", "en", ""]`.
 */
export const localeChain = (locale: string, fallback: readonly string[]): string[] =>
  withParents([locale, ...fallback, ""]);

/** Returns the fallback locales in their usual case. */
export function checkFallback(locales: readonly string[], field: string): string[] {
  const tooMany = (count: number) =>
    invalidField(field, `must have at most ${MAX_FALLBACK_LOCALES} locales, counting their parents, not ${count}`);
  if (locales.length > MAX_FALLBACK_LOCALES) throw tooMany(locales.length);
  const checked = locales.map((locale, at) => checkLocale(locale, `${field}[${at}]`));
  const count = withParents(checked).length;
  if (count > MAX_FALLBACK_LOCALES) throw tooMany(count);
  return checked;
}

/** Checks a request's `fallback`. The result is unset if the site's setting applies. */
export const checkRequestFallback = (fallback: LocaleList | undefined): string[] | undefined =>
  fallback && checkFallback(fallback.locales, "fallback.locales");

export async function readSiteFallback(database: Sql, siteId: number): Promise<string[]> {
  const { rows } = await sql<{ fallback_locales: string[] }>`
    select fallback_locales from content_settings where site_id = ${siteId}
  `.execute(database);
  return rows[0]?.fallback_locales ?? [];
}
