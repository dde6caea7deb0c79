import { randomBytes } from "node:crypto";
import { type Selectable, sql } from "kysely";
import { type ListImagesRequest, type ListImagesResponse, StoredImage } from "#gen/image_cache.js";
import type { ImageInfo } from "#gen/image_files.js";
import type { Placeholder } from "#gen/image_reading.js";
import { notFound, required } from "../../api/errors.js";
import type { Borrowed, Contents } from "../../platform/blobs/file-store.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import type { Tables } from "../../platform/db/tables.js";
import type { Platform } from "../../platform/index.js";
import { checkQuota } from "../sites/index.js";

/** The quota counts this many bytes for an image's row, besides its file and its copies. */
const ROW_BYTES = 100;

export interface ExaminedImage {
  info: ImageInfo;
  placeholder: Placeholder;
  copies: { width: number; file: Uint8Array }[];
}

const selectFile = prepared<{ id: string; size: number }>(
  "select_image_file",
  "select blobs.id, size from images join blobs on blobs.id = blob_id where images.site_id = $1 and images.id = $2",
);

/** A stored image is a row and a blob with the file as it was received. A large photo also has downscaled copies. */
export class StoredImages {
  constructor(private readonly platform: Platform) {}

  /** Refuses a file that exceeds the site's quota before it is decoded and written. The commit checks exactly. */
  async checkQuota(siteId: number, fileBytes: number): Promise<void> {
    await checkQuota(this.platform.database.sql, siteId, ROW_BYTES + fileBytes);
  }

  /**
   * Writes the blobs now, and returns `insert` for a later transaction. Without it, they are collected as unreferenced.
   * `insert` returns the image's id. If `id` already exists, it must belong to the same file.
   */
  async stage(siteId: number, contents: Contents, examined: ExaminedImage, id = randomBytes(16).toString("hex")) {
    const { info, placeholder } = examined;
    const blob = await this.platform.blobs.put(siteId, contents);
    const summary = encodeSummary({ info, placeholder, sizeBytes: blob.size, sha256: blob.digest });
    const copies = await this.putCopies(siteId, examined, { isCounted: true });
    async function insert(within: Sql): Promise<string> {
      await sql`
        with added as (
          insert into images (site_id, id, blob_id, summary, tags)
          values (${siteId}, ${id}, ${blob.id}, ${summary}, ${JSON.stringify(info.tags)})
          on conflict on constraint images_pkey do nothing returning site_id, id
        )
        insert into image_reductions select * from added, ${copies}
      `.execute(within);
      return id;
    }
    return { blob, insert };
  }

  /** Returns the first image of any site, after the given `number`, that a migration has marked as outdated. */
  nextOutdated(after: number): Promise<{ siteId: number; id: string; number: number } | undefined> {
    const query = this.platform.database.sql.selectFrom("images").select(["site_id as siteId", "id", "number"]);
    return query
      .where(sql<boolean>`is_outdated`)
      .where("number", ">", after)
      .orderBy("number")
      .limit(1)
      .executeTakeFirst();
  }

  /** Replaces what was derived from an outdated image's file. Its copies count for nothing, as a full site needs them too. */
  async refresh(siteId: number, id: string, examined: ExaminedImage): Promise<void> {
    const { info, placeholder } = examined;
    const { sizeBytes, sha256 } = (await this.get(siteId, id)).image;
    const summary = encodeSummary({ info, placeholder, sizeBytes, sha256 });
    const copies = await this.putCopies(siteId, examined, { isCounted: false });
    await sql`
      with changed as (
        update images set summary = ${summary}, tags = ${JSON.stringify(info.tags)}, is_outdated = false
        where site_id = ${siteId} and id = ${id} and is_outdated returning site_id, id
      )
      insert into image_reductions select * from changed, ${copies}
    `.execute(this.platform.database.sql);
  }

  async markCurrent(siteId: number, id: string): Promise<void> {
    const query = this.platform.database.sql.updateTable("images").set({ is_outdated: false });
    await query.where("site_id", "=", siteId).where("id", "=", id).execute();
  }

  async get(siteId: number, id: string): Promise<{ image: StoredImage; blobId: string }> {
    const query = this.platform.database.sql.selectFrom("images").selectAll().where("site_id", "=", siteId);
    const row = await query
      .where("id", "=", required(id, "image_id"))
      .executeTakeFirstOrThrow(() => notFound("image", id));
    const image = toImage(row);
    return {
      image: { ...image, info: image.info && { ...image.info, tags: JSON.parse(row.tags) } },
      blobId: row.blob_id,
    };
  }

  async borrow(siteId: number, id: string): Promise<Borrowed & { size: number }> {
    const file = (await selectFile(this.platform.database.sql, [siteId, id]))[0];
    if (!file) throw notFound("image", id);
    return { ...(await this.platform.blobs.borrow(siteId, file.id)), size: file.size };
  }

  async list(siteId: number, request: ListImagesRequest): Promise<ListImagesResponse> {
    const { rows, nextPageToken } = await this.platform.pager.page(request, {
      boundTo: ["images", siteId],
      fetch: (after: number | undefined, count) =>
        this.platform.database.sql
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

  async idsStartingWith(siteId: number, prefix: string, limit: number, after = prefix): Promise<string[]> {
    const query = this.platform.database.sql.selectFrom("images").select("id").where("site_id", "=", siteId);
    const rows = await query
      .where("id", ">", after)
      .where("id", "<", `${prefix}~`)
      .orderBy("id")
      .limit(limit)
      .execute();
    return rows.map(({ id }) => id);
  }

  /** Returns the number of deleted images. The caller must have made sure that no object holds them. */
  async delete(within: Sql, siteId: number, ids: string[]): Promise<number> {
    const deletion = sql`delete from images where site_id = ${siteId} and id = any(${ids}::text[])`;
    return Number((await deletion.execute(within)).numAffectedRows);
  }

  /** Writes the blobs of an image's copies, and returns the SQL for the last columns of their rows. */
  private async putCopies(siteId: number, { copies }: ExaminedImage, { isCounted }: { isCounted: boolean }) {
    const rows = await Promise.all(
      copies.map(async ({ width, file }) => {
        const { id, size } = await this.platform.blobs.put(siteId, file);
        return { id, width, bytes: isCounted ? size : 0 };
      }),
    );
    return sql`jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) as copies (id uuid, width integer, bytes bigint)`;
  }
}

/** A summary is what a list shows of an image, which leaves out its tags. */
function encodeSummary(image: Partial<StoredImage>): Buffer {
  return Buffer.from(StoredImage.encode(StoredImage.create({ ...image, info: { ...image.info, tags: {} } })).finish());
}

function toImage(row: Pick<Selectable<Tables["images"]>, "id" | "summary" | "create_time">): StoredImage {
  return { ...StoredImage.decode(row.summary), imageId: row.id, createTime: row.create_time };
}
