import { sql } from "kysely";
import { StoredImage } from "#gen/image_cache.js";
import type { SpoolImage } from "#gen/image_spools.js";
import type { Caller } from "../../../api/caller.js";
import { limitExceeded } from "../../../api/limits.js";
import type { PageRequest } from "../../../api/paging.js";
import { digest } from "../../../lib/digest.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import { idempotencyKey, runOnce } from "../../../platform/idempotency.js";
import { type ExaminedImage, imageWithId, lockImagesForDeletion } from "../../assets/index.js";
import { imagesInUse } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { settingsOf } from "./definition.js";
import { findSpool, lockSpool, pooled, type SpoolKey, type SpoolRow, updateSpool } from "./tables.js";

/** Stored URLs are encrypted for this purpose, so the text cannot change. */
export const URL_PURPOSE = "spool picture URL";

export interface FoundImage extends ExaminedImage {
  file: ScratchFile;
  url: string;
  word: string;
}

export const digestOfUrl = (sealed: string): string => digest(sealed).toString("hex");

/** Manages the images in spools. Each is a stored image, which its spool may delete until it is taken. */
export class Pool {
  constructor(private readonly host: ImageCacheHost) {}

  /** Returns those of the URLs from which the pool already has an image. */
  async known(key: SpoolKey, urls: string[]): Promise<Set<string>> {
    if (!urls.length) return new Set();
    const byDigest = new Map(urls.flatMap((url) => this.digestsOf(url).map((one) => [one, url] as const)));
    const query = pooled(this.host.database.sql, key).select("url_digest");
    const rows = await query.where("url_digest", "in", [...byDigest.keys()]).execute();
    return new Set(rows.flatMap((row) => byDigest.get(row.url_digest) ?? []));
  }

  /** Stores, pools and counts an image in one commit. Returns undefined if the pool already has it. */
  async add(key: SpoolKey, { file, url, word, ...examined }: FoundImage) {
    const { site_id, name } = key;
    const { blob, insert } = await this.host.assets.images.stage(site_id, file, examined);
    const { size } = blob;
    const entry = { site_id, spool: name, size, digest: blob.digest, word, ...this.sealed(url) };

    const added = await this.host.database.transaction(async (tx) => {
      const spool = await lockSpool(tx, key);
      const { maxUsedBytes } = settingsOf(spool);
      if (size > maxUsedBytes) throw limitExceeded("spool.max_used_bytes", maxUsedBytes, size, "the size of the file");
      const digests = { digest: [blob.digest], url_digest: this.digestsOf(url) };
      for (const column of ["digest", "url_digest"] as const)
        if (await pooled(tx, key).select("image_id").where(column, "in", digests[column]).executeTakeFirst()) return;
      const evicted = await this.evict(tx, spool, maxUsedBytes - size);
      const image_id = await insert(tx);
      await tx
        .insertInto("spool_images")
        .values({ ...entry, image_id })
        .execute();
      await updateSpool(tx, key)
        .set({ added_count: spool.added_count + 1 })
        .execute();
      const row = await oldestFirst(tx, key).where("s.image_id", "=", image_id).executeTakeFirstOrThrow();
      return { evicted, image: this.toImage(row, true) };
    });
    if (added) await this.dropResults(site_id, added.evicted);
    return added;
  }

  async list(key: SpoolKey, request: PageRequest, caller: Caller) {
    const { database, pager } = this.host;
    await findSpool(database.sql, key);
    const { rows, nextPageToken } = await pager.page(request, {
      boundTo: ["spool images", key.site_id, key.name],
      fetch: (after: number | undefined, count) =>
        oldestFirst(database.sql, key)
          .where("taken_by", "is", null)
          .where("s.number", ">", after ?? 0)
          .limit(count)
          .execute(),
      cursor: (row) => row.number,
    });
    return { images: rows.map((row) => this.toImage(row, caller.scopes.has("images:write"))), nextPageToken };
  }

  async take(key: SpoolKey, requestId: string): Promise<SpoolImage | undefined> {
    const request = idempotencyKey(requestId);
    const row = await this.host.database.transaction(async (tx) => {
      await lockSpool(tx, key);
      const findEarlier = async (id: string) => {
        const taken = await oldestFirst(tx, key).where("taken_by", "=", id).executeTakeFirst();
        return taken && { result: () => taken };
      };
      return runOnce(request, findEarlier, async () => {
        const oldest = await oldestFirst(tx, key).where("taken_by", "is", null).limit(1).executeTakeFirst();
        if (!oldest) return undefined;
        const change = request ? sql`update spool_images set taken_by = ${request.id}` : sql`delete from spool_images`;
        await sql`${change} where site_id = ${key.site_id} and image_id = ${oldest.image_id}`.execute(tx);
        return oldest;
      });
    });
    return row && this.toImage(row, true);
  }

  /** Deletes the oldest images of a locked spool until the rest fit in `maxBytes`, and returns their ids. */
  async evict(tx: Tx, spool: SpoolRow, maxBytes: number): Promise<string[]> {
    const ids: string[] = [];
    const oldest = pooled(tx, spool).select(["image_id", "number", "size"]).orderBy("number");
    for (let excess = spool.used_bytes - maxBytes, after = 0; excess > 0; ) {
      const rows = await oldest
        .where("number", ">", after)
        .limit(ids.length + 1)
        .execute();
      if (!rows.length) break;
      for (const { image_id, number, size } of rows) {
        if (excess > 0) ids.push(image_id);
        excess -= size;
        after = number;
      }
    }
    if (!ids.length) return ids;
    await lockImagesForDeletion(tx, spool.site_id, ids);
    // An image that an object holds only leaves the pool, as if it had been taken.
    const inUse = await imagesInUse(tx, spool.site_id, ids);
    if (inUse.size)
      await sql`delete from spool_images where site_id = ${spool.site_id} and image_id = any(${[...inUse]}::text[])`.execute(
        tx,
      );
    await this.host.assets.images.delete(
      tx,
      spool.site_id,
      ids.filter((id) => !inUse.has(id)),
    );
    return ids;
  }

  /** Drops the cached results of evicted images. */
  async dropResults(siteId: number, ids: string[]): Promise<void> {
    for (const value of ids) await this.host.results.purgeSource(siteId, { $case: "imageId", value });
  }

  private sealed(plain: string) {
    const url = this.host.keyring.sealDeterministic(URL_PURPOSE, Buffer.from(plain));
    return { url, url_digest: digestOfUrl(url) };
  }

  /** Returns a digest for each secret, as the pool may have the URL from before a rotation. */
  private digestsOf(plain: string): string[] {
    const { keyring } = this.host;
    return keyring.secrets.map((secret) =>
      digestOfUrl(keyring.sealDeterministic(URL_PURPOSE, Buffer.from(plain), secret)),
    );
  }

  private toImage(row: PoolRow, withUrl: boolean): SpoolImage {
    const { info, sizeBytes } = StoredImage.decode(row.summary);
    const url = withUrl ? (this.host.keyring.openBytes(URL_PURPOSE, row.url)?.toString() ?? "") : "";
    return { imageId: row.image_id, info, sizeBytes, word: row.word, url, createTime: row.create_time };
  }
}

type PoolRow = { image_id: string; word: string; url: string; summary: Buffer; create_time: Date };

const oldestFirst = (database: Sql, { site_id, name }: SpoolKey) =>
  database
    .selectFrom("spool_images as s")
    .crossJoinLateral(
      sql<Pick<PoolRow, "summary" | "create_time">>`${sql.raw(imageWithId("s.site_id", "s.image_id"))}`.as("i"),
    )
    .select(["s.number", "s.image_id", "s.word", "s.url", "i.summary", "i.create_time"])
    .where("s.site_id", "=", site_id)
    .where("s.spool", "=", name)
    .orderBy("s.number");
