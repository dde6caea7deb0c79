import type { StoreImageResponse, UploadImageRequest } from "#gen/image_cache.js";
import { ImageSource } from "#gen/image_files.js";
import { openUpload } from "../../../api/chunks.js";
import { invalidField, required } from "../../../api/errors.js";
import { digestOf } from "../../../platform/blobs/blobs.js";
import { type Contents, sizeOf } from "../../../platform/blobs/file-store.js";
import type { SiteRunner, TaskOwner } from "../../../platform/workers/site-tasks.js";
import { type Assets, checkExternalImages } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import type { CacheTasks } from "../tasks.js";
import { findImageFiles } from "./files.js";

/** The ways in which a picture comes to be kept. Each is decoded first. */
export class Intake {
  readonly run: SiteRunner<CacheTasks>;

  constructor(
    private readonly host: ServiceHost,
    private readonly assets: Assets,
  ) {
    this.run = assets.runner();
  }

  async store(given: ImageSource | undefined, owner: TaskOwner): Promise<StoreImageResponse> {
    const source = checkWhole(required(given, "source"));
    const found = { source, field: "source" };
    if (!checkExternalImages([found], owner, this.host.limits).size)
      return this.keep(await this.bytesOf(source, owner), source, owner);
    const loan = await this.assets.resolveImage(found, owner);
    try {
      return await this.keep(loan, source.kind?.$case === "url" ? { ...source, fetch: undefined } : source, owner);
    } finally {
      await loan.release();
    }
  }

  async upload(messages: AsyncIterable<UploadImageRequest>, owner: TaskOwner): Promise<StoreImageResponse> {
    const { first, chunks } = await openUpload(messages, "source", this.host.limits);
    const source = checkWhole(first.source ?? ImageSource.create());
    if (source.kind) throw invalidField("source", "must have no kind, as the file comes in chunks");
    const file = await this.host.scratch.create();
    try {
      for await (const chunk of chunks) await file.append(chunk);
      return await this.keep(file, source, owner);
    } finally {
      await file.remove();
    }
  }

  /** The id under which a `data` or `raw` source of a delivery is kept. Equal bytes get the same one. */
  async keepInline(source: ImageSource, owner: TaskOwner): Promise<string> {
    const bytes = await this.bytesOf(source, owner);
    const id = `delivered_${(await digestOf(bytes)).slice(0, 32)}`;
    const isKept = (await findImageFiles(this.host.database.sql, owner.caller.site.id, [id])).size > 0;
    if (!isKept) await this.keep(bytes, { ...source, page: undefined }, owner, id);
    return id;
  }

  /** `options` gives the limits to read the file under, and whether it may end early. */
  async keep(contents: Contents, options: ImageSource, owner: TaskOwner, id?: string): Promise<StoreImageResponse> {
    await this.assets.images.checkQuota(owner.caller.site.id, sizeOf(contents));
    const request =
      contents instanceof Uint8Array
        ? { source: { ...options, kind: { $case: "data", value: contents as Buffer } as const }, upload: undefined }
        : { source: { ...options, kind: undefined }, upload: contents.path };
    // A file that ends early must go on being refused to those who do not allow for that.
    const downscales = !options.allowPartial;
    const examined = await this.run("heavy", "examineImage", { ...request, downscales }, owner);
    return { imageId: await this.assets.images.add(owner.caller.site.id, contents, examined, id), info: examined.info };
  }

  private async bytesOf(source: ImageSource, owner: TaskOwner): Promise<Uint8Array> {
    return source.kind?.$case === "data" ? source.kind.value : this.run("heavy", "toPng", { source }, owner);
  }
}

function checkWhole(source: ImageSource): ImageSource {
  if (source.page === undefined) return source;
  throw invalidField("source.page", "must be unset, as the whole file is kept; pick a page where you use the picture");
}
