import type { SettingsReader } from "../../platform/settings/reader.js";
import { MAX_CALLS } from "./key-rate-limits.js";

export type SitesSettings = ReturnType<typeof readSitesSettings>;

/** Reads the defaults for keys and sites that have no limit of their own. Zero means no limit. */
export function readSitesSettings(reader: SettingsReader) {
  return {
    keyCallsPerSecond: reader.integer("PLINTH_KEY_CALLS_PER_SECOND", 0, 0, MAX_CALLS),
    siteQuotaBytes: reader.integer("PLINTH_SITE_QUOTA_BYTES", 0, 0),
  };
}
