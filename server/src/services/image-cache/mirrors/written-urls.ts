// The delivered URLs that mirrors have written into objects must be resealed when the secret is rotated.
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import { liftTimeLimit } from "../../../platform/db/database.js";
import type { Keyring } from "../../../platform/secrets/keyring.js";
import { isUnderOtherSecret, type ResealParts, type SealedValues } from "../../../platform/secrets/sealed-values.js";
import type { Log } from "../../../platform/telemetry/log.js";
import { member, Path, type Store, type WriteSession } from "../../object-store/index.js";
import { tokenIn } from "../delivery/deliveries.js";
import { IMAGE_URL_PURPOSE } from "../delivery/transform-specs.js";
import type { FieldState } from "./items.js";
import { writerFor } from "./write-back.js";

const BATCH_SIZE = 100;
/** Extracts a URL's token as `tokenIn` does. A mirror's URL may have come back with a query or a fragment. */
const TOKEN = sql`substring(left(state->'written'->>'url', 4000) from '([A-Za-z0-9_-]+)(?:[.][a-z]+)?(?:[?#][^/]*)?$')`;

type Parts = ResealParts & { store: Store; log: Log };

export const WRITTEN_URLS: SealedValues<Parts> = {
  name: "URLs that mirrors wrote",
  all: sql`select ${TOKEN} as sealed from mirror_items, jsonb_array_elements(fields) state`,
  async reseal(parts, signal) {
    const mirrors = await sql<{ id: string; site_id: number }>`select id, site_id from mirrors`.execute(
      parts.database.sql,
    );
    let count = 0;
    for (const { id, site_id: siteId } of mirrors.rows) {
      for (let after: string | undefined = ""; after !== undefined && !signal.aborted; ) {
        const keys = await outdatedItems(parts, id, after);
        if (keys.length) await rewrite(parts, { id, siteId }, keys, signal);
        count += keys.length;
        after = keys.at(-1);
      }
    }
    return count;
  },
};

function outdatedItems({ database, keyring }: Parts, mirrorId: string, after: string): Promise<string[]> {
  return database.snapshot(async (tx) => {
    await liftTimeLimit(tx);
    const { rows } = await sql<{ key: string }>`
      select key from mirror_items where mirror_id = ${mirrorId} and key > ${after}
        and exists (select from jsonb_array_elements(fields) state where ${isUnderOtherSecret(TOKEN, keyring)})
      order by key limit ${BATCH_SIZE}
    `.execute(tx);
    return rows.map(({ key }) => key);
  });
}

/** Reseals the items' URLs. No lease is needed, as a mirror also writes its items under the site's write lock. */
async function rewrite(parts: Parts, mirror: { id: string; siteId: number }, keys: string[], signal: AbortSignal) {
  try {
    await parts.store.write(writerFor(mirror, signal), async (session) => {
      for (const key of keys) await rewriteItem(session, parts.keyring, mirror.id, key);
    });
  } catch (err) {
    if (!(err instanceof PlinthError) || err.retryAfterMs) throw err;
    // The store refused one of the objects, so each is retried alone.
    if (keys.length > 1) for (const key of keys) await rewrite(parts, mirror, [key], signal);
    else parts.log.warn({ reason: err.reason, object: keys[0] }, "a mirror's URL could not be resealed");
  }
}

async function rewriteItem(session: WriteSession, keyring: Keyring, mirrorId: string, key: string): Promise<void> {
  const isItem = sql`mirror_id = ${mirrorId} and key = ${key}`;
  const { rows } = await sql<{ path: string; fields: FieldState[] }>`
    select path, fields from mirror_items where ${isItem} for update
  `.execute(session.tx);
  const [item] = rows;
  if (!item) return;
  const path = Path.trusted(item.path);
  const fields = (await session.get(path))?.fields;
  const changed: Record<string, string> = {};
  for (const { name, written } of item.fields) {
    if (!written) continue;
    const token = tokenIn(written.url) ?? "";
    const url = written.url.replace(token, keyring.reseal(IMAGE_URL_PURPOSE, token) ?? token);
    if (fields && member(fields, name) === written.url && url !== written.url) changed[name] = url;
    written.url = url;
  }
  if (Object.keys(changed).length) await session.save(path, { ...fields, ...changed });
  await sql`update mirror_items set fields = ${JSON.stringify(item.fields)} where ${isItem}`.execute(session.tx);
}
