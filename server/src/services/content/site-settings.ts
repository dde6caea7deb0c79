import { sql } from "kysely";
import type {
  GetContentSettingsResponse,
  SetContentSettingsRequest,
  SetContentSettingsResponse,
} from "#gen/content.js";
import { withParents } from "../../api/locales.js";
import { checkEtag, etagOf } from "../../api/replacing.js";
import type { ContentCall } from "./call.js";
import { checkFallback, readSiteFallback } from "./locales.js";
import type { ContentSession } from "./repository.js";
import { recordHistoryChange } from "./timeline.js";

const toSettings = (fallbackLocales: string[]) => ({ fallbackLocales, etag: etagOf({ fallbackLocales }) });

export async function getContentSettings(call: ContentCall): Promise<GetContentSettingsResponse> {
  return { settings: toSettings(await readSiteFallback(call.sql, call.siteId)) };
}

/** A call that changes nothing passes with any etag, so that it can be repeated. */
export async function setContentSettings(
  session: ContentSession,
  request: SetContentSettingsRequest,
): Promise<SetContentSettingsResponse> {
  const { tx, siteId } = session;
  const locales = checkFallback(request.fallbackLocales, "fallback_locales");
  const [settings, stored] = [toSettings(locales), toSettings(await readSiteFallback(tx, siteId))];
  if (settings.etag === stored.etag) return { settings };
  checkEtag({ kind: "content setting", name: "fallback_locales", etag: stored.etag }, request.etag);
  const chain = withParents(locales);
  await sql`
    insert into content_settings (site_id, fallback_locales, fallback_chain) values (${siteId}, ${locales}, ${chain})
    on conflict (site_id) do update set fallback_locales = excluded.fallback_locales, fallback_chain = excluded.fallback_chain
  `.execute(tx);
  if (withParents(stored.fallbackLocales).some((locale) => !chain.includes(locale)))
    await session.entries?.refuseStranded();
  await recordHistoryChange(session);
  return { settings };
}
