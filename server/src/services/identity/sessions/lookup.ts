import type { LoginMethod } from "#gen/login_methods.js";
import { prepared, type Sql } from "../../../platform/db/database.js";
import { byOrdinal } from "../../../platform/db/sql/batch-loader.js";
import { epochMs, rowByKey } from "../../../platform/db/sql/fragments.js";
import { type Fields, liveObjectByKey } from "../../object-store/index.js";

export interface SessionKey {
  siteId: number;
  digest: Buffer;
}

/** This is a session's row, joined with its user. Times are in milliseconds since 1970. */
export interface SessionRow {
  id: string;
  user_type: string;
  name: string;
  extended: boolean;
  impersonated: boolean;
  login_method: LoginMethod;
  has_second_factor: boolean;
  created: number;
  seen: number;
  verified_until: number | null;
  expires: number;
  data: Fields;
  data_version: number;
  user: {
    account_id: number;
    verified_email: string | null;
    path: string;
    fields: Fields;
    etag: string;
    created: number;
    updated: number;
  } | null;
}

// The subqueries hide the number of keys. If the database saw a small one, it would plan each call anew.
const selectEach = prepared<{ ordinal: number; session: SessionRow }>(
  "select_each_session",
  `select ordinal::int, to_json(found) as session
  from unnest((select $1::int[]), (select $2::bytea[])) with ordinality as wanted (site_id, digest, ordinal), lateral (
    select s.id, user_type, name, extended, impersonated, ${epochMs("create_time")} as created, ${epochMs("seen_time")} as seen,
      ${epochMs("verified_until")} as verified_until, ${epochMs("expire_time")} as expires, data, data_version,
      login_method, has_second_factor, s.account_id is not null as has_account, (
        select to_json(holder) from (
          select a.id as account_id, verified_email, path, fields, etag, ${epochMs("o.create_time")} as created, ${epochMs("o.update_time")} as updated
          from ${rowByKey("accounts", "s.site_id", "id", "s.account_id")} a, lateral ${liveObjectByKey("a.site_id", "a.object_key")} o
        ) holder
      ) as user
    from ${rowByKey("sessions", "wanted.site_id", "digest", "wanted.digest")} s limit 1
  ) found where found.user is not null or not has_account`,
);

/** Returns one result for each key, in order. The keys may be of any sites. An expired user's session is not found. */
export async function lookUpSessions(sql: Sql, keys: SessionKey[]): Promise<(SessionRow | undefined)[]> {
  const rows = await selectEach(sql, [keys.map(({ siteId }) => siteId), keys.map(({ digest }) => digest)]);
  return byOrdinal(rows, keys.length).map((row) => row?.session);
}
