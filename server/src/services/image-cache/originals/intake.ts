import type { StoreImageResponse, UploadImageRequest } from "#gen/image_cache.js";
import { ImageSource } from "#gen/image_files.js";
import { openUpload } from "../../../api/chunks.js";
import { invalidField, required } from "../../../api/errors.js";
import { digestOf } from "../../../platform/blobs/blobs.js";
import { type Contents, sizeOf } from "../../../platform/blobs/file-store.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { type Assets, checkExternalImages } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import type { CacheTasks } from "../tasks.js";
import { isStored } from "./files.js";

/** Stores images from requests, uploads and downloads. Each is decoded first, so that no damaged image is stored. */
export class Intake {
  constructor(private readonly host: ServiceHost & { assets: Assets }) {}

  async store(given: ImageSource | undefined, owner: TaskOwner): Promise<StoreImageResponse> {
    const source = checkWholeFile(required(given, "source"));
    const found = { source, field: "source" };
    if (!checkExternalImages([found], owner, this.host.limits).size)
      return this.storeFile(await this.bytesOf(source, owner), source, owner);
    const file = await this.host.assets.resolveImage(found, owner);
    try {
      return await this.storeFile(file, source.kind?.$case === "url" ? { ...source, fetch: undefined } : source, owner);
    } finally {
      await file.release();
    }
  }

  async upload(messages: AsyncIterable<UploadImageRequest>, owner: TaskOwner): Promise<StoreImageResponse> {
    const { first, chunks } = await openUpload(messages, "source", this.host.limits);
    const source = checkWholeFile(first.source ?? ImageSource.create());
    if (source.kind) throw invalidField("source", "must have no kind, as the file comes in chunks");
    const file = await this.host.scratch.create();
    try {
      for await (const chunk of chunks) await file.append(chunk);
      return await this.storeFile(file, source, owner);
    } finally {
      await file.remove();
    }
  }

  /** Stores the `data` or `raw` source of a delivery, and returns its id. Equal bytes get the same id. */
  async storeInline(source: ImageSource, owner: TaskOwner): Promise<string> {
    const bytes = await this.bytesOf(source, owner);
    const id = `delivered_${(await digestOf(bytes)).slice(0, 32)}`;
    if (!(await isStored(this.host.database.sql, owner.caller.site.id, id)))
      await this.storeFile(bytes, { ...source, page: undefined, ignoreColorProfile: false }, owner, id);
    return id;
  }

  /** Stores a file. `options` gives the limits under which it is read, and whether it may be truncated. */
  async storeFile(
    contents: Contents,
    options: ImageSource,
    owner: TaskOwner,
    id?: string,
  ): Promise<StoreImageResponse> {
    const { assets, database } = this.host;
    await assets.images.checkQuota(owner.caller.site.id, sizeOf(contents));
    const request =
      contents instanceof Uint8Array
        ? { source: { ...options, kind: { $case: "data", value: contents as Buffer } as const }, upload: undefined }
        : { source: { ...options, kind: undefined }, upload: contents.path };
    // A truncated file gets no downscaled copies, as requests without allow_partial must still be refused.
    const downscales = !options.allowPartial;
    const examined = await assets.runner<CacheTasks>()("heavy", "examineImage", { ...request, downscales }, owner);
    const { insert } = await assets.images.stage(owner.caller.site.id, contents, examined, id);
    return { imageId: await insert(database.sql), info: examined.info };
  }

  private async bytesOf(source: ImageSource, owner: TaskOwner): Promise<Uint8Array> {
    if (source.kind?.$case === "data") return source.kind.value;
    return this.host.assets.runner<CacheTasks>()("heavy", "toPng", { source }, owner);
  }
}

function checkWholeFile(source: ImageSource): ImageSource {
  const option = source.page !== undefined ? "page" : source.ignoreColorProfile && "ignore_color_profile";
  if (!option) return source;
  throw invalidField(`source.${option}`, "must be unset, as the whole file is stored; set it where you use the image");
}
