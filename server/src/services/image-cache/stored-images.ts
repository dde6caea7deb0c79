import { randomBytes } from "node:crypto";
import { type Selectable, sql } from "kysely";
import { type ListImagesRequest, type ListImagesResponse, StoredImage } from "#gen/image_cache.js";
import { ImageInfo } from "#gen/image_files.js";
import type { Placeholder } from "#gen/image_reading.js";
import { notFound, required } from "../../api/errors.js";
import type { Pager } from "../../api/paging.js";
import type { Blobs } from "../../platform/blobs/blobs.js";
import type { Borrowed, Contents } from "../../platform/blobs/file-store.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import type { Tables } from "../../platform/db/tables.js";

/** What the quota counts for a picture beside its file. */
const ROW_BYTES = 100;

/** Where a stored picture's bytes are. */
export interface ImageFile {
  blobId: string;
  size: number;
  downscaled: { blobId: string; describeOriginal(): ImageInfo } | undefined;
  /** The cache has results of the recipe that was asked about. Telling it here spares a first render a query. */
  hasResults: boolean;
}

export interface Examined {
  info: ImageInfo;
  placeholder: Placeholder;
  downscaled?: Uint8Array;
}

interface FileRow extends Pick<ImageFile, "blobId" | "size" | "hasResults"> {
  id: string;
  downscaledId: string | null;
  summary: Buffer;
}

const selectFiles = prepared<FileRow>(
  "select_image_files",
  `select wanted.id, blob_id as "blobId", summary, (select size from blobs where id = blob_id),
    (select blob_id from image_reductions where site_id = $1 and image_id = wanted.id) as "downscaledId",
    exists (select from cache_entries where site_id = $1 and recipe = $3) as "hasResults"
  from unnest($2::text[]) as wanted (id), lateral (select blob_id, summary from images where site_id = $1 and id = wanted.id limit 1) found`,
);

/** The pictures that sites keep: a row, and a blob with the file as it came. */
export class StoredImages {
  constructor(
    private readonly sql: Sql,
    private readonly blobs: Blobs,
    private readonly pager: Pager,
  ) {}

  /** Refuses a file that the site's quota has no room for, before it is decoded and written. The commit checks exactly. */
  async checkRoom(siteId: number, fileBytes: number): Promise<void> {
    await sql`
      select check_storage_quota(${siteId}, ${ROW_BYTES + fileBytes}::bigint + coalesce((select total from storage_usage where site_id = ${siteId}), 0))
    `.execute(this.sql);
  }

  /** If `id` is taken, it must be by the same picture. Returns the id. */
  async add(siteId: number, contents: Contents, examined: Examined, id?: string): Promise<string> {
    return (await this.stage(siteId, contents, examined, id)).insert(this.sql);
  }

  /** Writes the file now, and leaves the row to a transaction. Without the row, the file is collected. */
  async stage(siteId: number, contents: Contents, examined: Examined, id = randomBytes(16).toString("hex")) {
    const { info, placeholder } = examined;
    const blob = await this.blobs.put(siteId, contents);
    const summary = StoredImage.create({
      info: { ...info, tags: {} },
      sizeBytes: blob.size,
      sha256: blob.digest,
      placeholder,
    });
    const downscaled = examined.downscaled && (await this.blobs.put(siteId, examined.downscaled));
    const encoded = Buffer.from(StoredImage.encode(summary).finish());
    async function insert(within: Sql): Promise<string> {
      await sql`
        with added as (
          insert into images (site_id, id, blob_id, summary, tags)
          values (${siteId}, ${id}, ${blob.id}, ${encoded}, ${JSON.stringify(info.tags)})
          on conflict on constraint images_pkey do nothing returning site_id, id
        )
        insert into image_reductions select site_id, id, ${downscaled?.id ?? null}::uuid from added where ${Boolean(downscaled)}
      `.execute(within);
      return id;
    }
    return { blob, insert };
  }

  async get(siteId: number, id: string): Promise<{ image: StoredImage; blobId: string }> {
    const query = this.sql.selectFrom("images").selectAll().where("site_id", "=", siteId);
    const row = await query
      .where("id", "=", required(id, "image_id"))
      .executeTakeFirstOrThrow(() => notFound("image", id));
    const image = toImage(row);
    return {
      image: { ...image, info: image.info && { ...image.info, tags: JSON.parse(row.tags) } },
      blobId: row.blob_id,
    };
  }

  /** Those of the ids that exist. */
  async files(siteId: number, ids: string[], recipe: string | null = null): Promise<Map<string, ImageFile>> {
    const rows = ids.length ? await selectFiles(this.sql, [siteId, ids, recipe]) : [];
    return new Map(
      rows.map(({ id, downscaledId, summary, ...file }) => {
        const describeOriginal = () => StoredImage.decode(summary).info ?? ImageInfo.create();
        return [id, { ...file, downscaled: downscaledId ? { blobId: downscaledId, describeOriginal } : undefined }];
      }),
    );
  }

  async borrow(siteId: number, id: string): Promise<Borrowed & { size: number }> {
    const file = (await this.files(siteId, [id])).get(id);
    if (!file) throw notFound("image", id);
    return { ...(await this.blobs.borrow(siteId, file.blobId)), size: file.size };
  }

  async list(siteId: number, request: ListImagesRequest): Promise<ListImagesResponse> {
    const { rows, nextPageToken } = await this.pager.page(request, {
      boundTo: ["images", siteId],
      fetch: (after: number | undefined, count) =>
        this.sql
          .selectFrom("images")
          .select(["id", "number", "summary", "create_time"])
          .where("site_id", "=", siteId)
          .where("number", ">", after ?? 0)
          .orderBy("number")
          .limit(count)
          .execute(),
      cursor: (row) => row.number,
    });
    return { images: rows.map(toImage), nextPageToken };
  }

  /** False if there was none. */
  async delete(siteId: number, id: string): Promise<boolean> {
    // A trigger counts it out of its spool, which is locked before the picture, as an eviction does it.
    const { numAffectedRows } = await sql`
      with locked as (
        select from spools where site_id = ${siteId}
          and name = (select spool from spool_images where site_id = ${siteId} and image_id = ${id}) for update
      )
      delete from images where site_id = ${siteId} and id = ${id} and (select count(*) from locked) >= 0
    `.execute(this.sql);
    return Boolean(numAffectedRows);
  }
}

function toImage(row: Pick<Selectable<Tables["images"]>, "id" | "summary" | "create_time">): StoredImage {
  return { ...StoredImage.decode(row.summary), imageId: row.id, createTime: row.create_time };
}
