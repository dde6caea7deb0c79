import { StoredImage } from "#gen/image_cache.js";
import { ImageInfo } from "#gen/image_files.js";
import { notFound } from "../../../api/errors.js";
import { prepared, type Sql } from "../../../platform/db/database.js";
import { imageWithId } from "../../assets/index.js";
import { asLossyFormat } from "./copy-sizes.js";

/** The blobs of a stored image. */
export interface ImageFile {
  id: string;
  blobId: string;
  size: number;
  isSvg: boolean;
  info: ImageInfo;
  /** The blob of each downscaled copy, by its width. */
  copies: Record<number, string> | null;
  /** Whether the image may get copies when it is examined again. */
  awaitsCopies: boolean;
  /** Whether the cache has results of the given transform spec. Reading it here saves a first render one query. */
  hasResults: boolean;
}

const selectFiles = prepared<
  Omit<ImageFile, "info" | "isSvg" | "awaitsCopies"> & { isOutdated: boolean; summary: Buffer }
>(
  "select_image_files",
  `select wanted.id, blob_id as "blobId", summary, (select size from blobs where id = blob_id),
    copies, is_outdated as "isOutdated",
    exists (select from cache_entries where site_id = $1 and recipe = $3) as "hasResults"
  from unnest($2::text[]) as wanted (id), lateral ${imageWithId("$1", "wanted.id")} found`,
);

export const isStored = async (sql: Sql, siteId: number, id: string): Promise<boolean> =>
  (await selectFiles(sql, [siteId, [id], null])).length > 0;

/** Returns the files by image id, and throws if one does not exist. */
export async function requireImageFiles(sql: Sql, siteId: number, ids: string[], specKey?: string) {
  const rows = ids.length ? await selectFiles(sql, [siteId, ids, specKey ?? null]) : [];
  const missing = ids.find((id) => !rows.some((row) => row.id === id));
  if (missing !== undefined) throw notFound("image", missing);
  return new Map<string, ImageFile>(
    rows.map(({ isOutdated, summary, ...file }) => {
      const info = StoredImage.decode(summary).info ?? ImageInfo.create();
      const awaitsCopies = isOutdated && Boolean(asLossyFormat(info.format));
      return [file.id, { ...file, info, awaitsCopies, isSvg: info.format === "IMAGE_FORMAT_SVG" }];
    }),
  );
}
