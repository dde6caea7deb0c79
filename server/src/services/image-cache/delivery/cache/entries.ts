// The rows of the cache, each with a file of its own.

import { randomUUID } from "node:crypto";
import type { ImageSource } from "#gen/image_files.js";
import { digest } from "../../../../lib/digest.js";
import { adoptFiles, type Blobs, discardFiles } from "../../../../platform/blobs/blobs.js";
import { type Contents, sizeOf } from "../../../../platform/blobs/file-store.js";
import { prepared, type Sql } from "../../../../platform/db/database.js";
import { lockAndCountImages } from "../../../assets/index.js";

export interface Entry<Details> {
  siteId: number;
  key: string;
  fileId: string;
  size: number;
  /** The SHA-256 of the file. */
  digest: string;
  details: Details;
}

export interface NewEntry<Details> {
  key: string;
  contents: Contents;
  digest: string;
  /** This is false if readers check the digest, so that the file needs no fsync: a power cut may then truncate it. */
  durable: boolean;
  /** The `sourceTag` of each source, by which the entry is purged. */
  sources: string[];
  details: Details;
  /** How a result was made. It is unset for the copy of a `url` source. */
  madeBy?: {
    specKey: string;
    /** The prefix of the key. The spec's results of other versions are dropped. */
    version: string;
    /** The distinct stored images that were used. */
    imageIds: string[];
  };
}

/** Identifies a stored image, or a URL whatever its fetch options, across all sites. */
export function sourceTag(siteId: number, kind: ImageSource["kind"]): string {
  const text = String(kind?.value).trim();
  const name = kind?.$case === "url" && URL.canParse(text) ? new URL(text).href : text;
  return digest(`${siteId} ${kind?.$case} ${name}`).toString("hex");
}

export const selectEntry = prepared<Entry<never>>(
  "select_cache_entry",
  `select site_id as "siteId", key, file_id as "fileId", size, digest, details from cache_entries where site_id = $1 and key = $2`,
);

/** The lock makes an image's deletion wait for the commit, so that it then finds the results to drop. */
const insertEntries = prepared<Entry<never>>(
  "insert_cache_entries",
  `with given as materialized (
    select *, cardinality("imageIds") = ${lockAndCountImages("$1", '"imageIds"')} as is_wanted
    from jsonb_to_recordset($2) as given (
      id uuid, key text, "specKey" text, version text, "imageIds" text[], sources text[], size bigint, digest text, details jsonb
    )
  ), unwanted as (
    ${discardFiles("array(select id from given where not is_wanted)")}
  ), kept as (
    ${adoptFiles("array(select id from given where is_wanted)")}
  ), outdated as (
    delete from cache_entries where site_id = $1 and key = any(array(
      select old.key from given, lateral (select key from cache_entries where site_id = $1 and recipe = given."specKey" offset 0) old
      where not starts_with(old.key, version)
    ))
  )
  insert into cache_entries (site_id, key, recipe, sources, file_id, size, digest, details)
  select $1, key, "specKey", sources, id, size, digest, details from given join kept using (id)
  on conflict (site_id, key) do update set (file_id, size, digest, details, create_time, keep_time) =
    (excluded.file_id, excluded.size, excluded.digest, excluded.details, now(), greatest(cache_entries.keep_time, now()))
  returning site_id as "siteId", key, file_id as "fileId", size, digest, details`,
);

/**
 * Writes the entries, replacing any with the same keys, and returns those that were written. A result is left out if
 * one of its images has been deleted, or if a later entry has made it outdated.
 */
export async function writeEntries<Details>(
  { sql, blobs }: { sql: Sql; blobs: Blobs },
  siteId: number,
  entries: NewEntry<Details>[],
): Promise<Entry<Details>[]> {
  const versions = new Map(entries.map(({ madeBy }) => [madeBy?.specKey, madeBy?.version]));
  const files = entries
    .filter(({ madeBy }) => versions.get(madeBy?.specKey) === madeBy?.version)
    .map((entry) => ({ ...entry, id: randomUUID() }));
  await blobs.writeUnreferenced(siteId, files);
  const rows = files.map(({ contents, madeBy, ...row }) => ({
    ...row,
    imageIds: [],
    ...madeBy,
    size: sizeOf(contents),
  }));
  return insertEntries(sql, [siteId, JSON.stringify(rows)]);
}
