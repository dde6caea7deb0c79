import { LRUCache } from "lru-cache";
import {
  type BatchDeliverSetRequest,
  type DeliverRequest,
  type DeliverResponse,
  type DeliverSetRequest,
  DeliverSetResponse,
} from "#gen/image_cache.js";
import type { TransformRequest } from "#gen/image_ops.js";
import { Step } from "#gen/image_steps.js";
import { milliseconds } from "../../../api/duration.js";
import {
  checkCharacters,
  checkRange,
  failureAt,
  invalidField,
  isSiteDeleted,
  notFound,
  PlinthError,
  type Reason,
  required,
} from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { requireScope } from "../../../api/scopes.js";
import { STATUS_CODES } from "../../../api/status-codes.js";
import { hasAlpha, type Shape } from "../../../graphics/raster/raster.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import type { Sql } from "../../../platform/db/database.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { checkExternalImages, fetchRequestFor, referencesIn } from "../../assets/index.js";
import { scaleToWidth } from "../../image-ops/index.js";
import { requireImageFiles } from "../originals/files.js";
import type { CacheTasks } from "../tasks.js";
import { imgAttributes, srcsetOf } from "./img-attributes.js";
import { type DeliveryParts, findInputs } from "./inputs.js";
import { IMAGES_PATH } from "./route.js";
import type { TransformSpec, UrlOptions } from "./transform-specs.js";
import { extensionOf } from "./url-names.js";

const DEFAULT_WIDTHS = [320, 640, 960, 1280, 1920];
const MAX_CACHED = 10_000;
/** These reasons concern one request of a batch. Any other is about the caller or the server, and fails the call. */
const OWN_FAILURES: Reason[] = [
  "NOT_FOUND",
  "FIELD_INVALID",
  "LIMIT_EXCEEDED",
  "IMAGE_UNREADABLE",
  "FETCH_FORBIDDEN",
  "FETCH_FAILED",
];

/** Extracts the token of a delivered URL. services/image-cache/mirrors/written-urls.ts does the same in SQL. */
export const tokenIn = (url: string) =>
  /([\w-]+)(\.[a-z]+)?([?#].*)?$/.exec(url.slice(0, 4000).split("/").at(-1) ?? "")?.[1];

type Description = Awaited<ReturnType<CacheTasks["describeResult"]>>;

const failedSet = ({ reason, message, metadata }: PlinthError) =>
  DeliverSetResponse.create({
    placeholder: {},
    error: { code: STATUS_CODES[reason], reason: `ERROR_REASON_${reason}`, message, metadata },
  });

/** Checks delivery requests, and makes their URLs. */
export class Deliveries {
  /** A web page asks for the same images at every view. The keys hold the inputs' version, so no entry goes stale. */
  private readonly shapes = new LRUCache<string, Shape>({ max: MAX_CACHED });
  private readonly descriptions = new LRUCache<string, Description>({ max: MAX_CACHED });

  constructor(private readonly parts: DeliveryParts) {}

  async deliver(given: DeliverRequest, owner: TaskOwner): Promise<DeliverResponse> {
    const options = this.urlOptionsOf(given);
    const { request, fetches, ids } = await this.admit(given, owner);
    const siteId = owner.caller.site.id;
    const spec = this.parts.specs.specOf(siteId, request);
    if (fetches) await requireImageFiles(this.parts.database.sql, siteId, ids);
    const { width, height } = fetches ? { width: 0, height: 0 } : await this.check(spec, owner);
    return { url: await this.urlOf(spec, options), width, height };
  }

  async deliverSet(given: DeliverSetRequest, owner: TaskOwner): Promise<DeliverSetResponse> {
    const { specs, limits } = this.parts;
    const options = this.urlOptionsOf(given);
    checkLimit(limits, "variants", given.widths.length, "the number of widths");
    for (const width of given.widths) checkRange(width, "widths", 1, limits.side_pixels);
    for (const field of ["sizes", "alt"] as const) checkCharacters(given[field], field, 2000);
    const { request } = await this.admit(given, owner);
    const siteId = owner.caller.site.id;
    const { shape, placeholder } = await this.describe(specs.specOf(siteId, { ...request, output: undefined }), owner);

    const wanted = (given.widths.length ? given.widths : DEFAULT_WIDTHS).map((width) => Math.min(width, shape.width));
    const widths = [...new Set(wanted)].sort((a, b) => a - b);
    const images = await mapSeries(widths, async (width) => {
      const resize = width < shape.width ? [Step.create({ kind: { $case: "resize", value: { width } } })] : [];
      const spec = specs.specOf(siteId, { ...request, steps: [...request.steps, ...resize] });
      if (width === widths.at(-1)) await this.check(spec, owner);
      return { url: await this.urlOf(spec, options), ...scaleToWidth(shape, width) };
    });
    const sizes = given.sizes || "100vw";
    const htmlAttributes = imgAttributes(
      images,
      { ...given, sizes },
      hasAlpha(shape.channels) ? undefined : placeholder,
    );
    return { images, srcset: srcsetOf(images), sizes, placeholder, htmlAttributes, error: undefined };
  }

  deliverSets({ requests, allowFailures }: BatchDeliverSetRequest, owner: TaskOwner): Promise<DeliverSetResponse[]> {
    checkLimit(this.parts.limits, "named_images", requests.length, "the number of requests");
    return mapSeries(requests, async (request, index) => {
      owner.signal.throwIfAborted();
      return this.deliverSet(request, owner).catch((error) => {
        if (!(error instanceof PlinthError)) throw error;
        if (allowFailures && OWN_FAILURES.includes(error.reason) && !isSiteDeleted(error)) return failedSet(error);
        throw failureAt(error, `requests[${index}]`);
      });
    });
  }

  /** Returns the transform spec of one of the site's own URLs, whatever host it is served from. */
  async specAt(url: string, siteId: number): Promise<TransformSpec> {
    const token = tokenIn(required(url.trim(), "url"));
    const spec = token && (await this.parts.specs.open(token))?.spec;
    if (!spec || spec.siteId !== siteId) throw notFound("url", url);
    return spec;
  }

  /** Returns the id of the stored image behind one of the site's own URLs, and undefined for any other text. */
  async imageAt(url: string, siteId: number, within: Sql): Promise<string | undefined> {
    const token = url.includes(IMAGES_PATH) ? tokenIn(url) : undefined;
    const spec = token ? (await this.parts.specs.open(token, within))?.spec : undefined;
    const kind = spec?.siteId === siteId ? spec.request.source?.kind : undefined;
    return kind?.$case === "imageId" ? kind.value : undefined;
  }

  private async urlOf(spec: TransformSpec & { bytes: Uint8Array }, options: UrlOptions): Promise<string> {
    const token = await this.parts.specs.seal(spec, options);
    return `${this.parts.endpoints.publicUrl()}${IMAGES_PATH}${token}${extensionOf(spec)}`;
  }

  private urlOptionsOf({ expireTime, maxAge, publicCache }: DeliverRequest): UrlOptions {
    if (expireTime && expireTime.getTime() <= Date.now()) {
      throw invalidField("expire_time", `must be in the future, not ${expireTime.toISOString()}`);
    }
    const seconds =
      maxAge && checkRange(milliseconds(maxAge) / 1000, "max_age", 0, this.parts.settings.cacheMaxAgeSeconds);
    return {
      expires: expireTime?.getTime(),
      maxAgeSeconds: seconds === undefined ? undefined : Math.floor(seconds),
      publicCache,
    };
  }

  /**
   * Checks the caller's scopes and the limits. It stores the sources that came as bytes, and replaces them with ids.
   */
  private async admit({ source, steps, output }: DeliverRequest, owner: TaskOwner) {
    const { limits, fetcher, intake } = this.parts;
    const request: TransformRequest = { source: required(source, "source"), steps, output };
    checkLimit(limits, "steps", steps.length, "the number of steps");
    const { sources } = referencesIn(request);
    const ofKind = (...kinds: string[]) => sources.filter((found) => kinds.includes(found.source.kind?.$case ?? ""));
    const inline = ofKind("data", "raw");
    for (const { field } of inline) requireScope(owner.caller, "images:write", `storing the bytes of ${field}`);
    const external = checkExternalImages(sources, owner, limits).size;
    checkLimit(limits, "named_images", external + inline.length, "the number of images");
    for (const found of ofKind("url")) fetcher.check(fetchRequestFor(found));
    for (const found of inline)
      found.source.kind = { $case: "imageId", value: await intake.storeInline(found.source, owner) };
    return {
      request,
      fetches: ofKind("url").length > 0,
      ids: ofKind("imageId").map((found) => String(found.source.kind?.value)),
    };
  }

  private async check(spec: TransformSpec, owner: TaskOwner): Promise<Shape> {
    const { version, trims, run } = await findInputs(spec, this.parts, owner.signal);
    const key = `${spec.siteId} ${version}`;
    const shape =
      this.shapes.get(key) ?? (await run(trims ? "heavy" : "quick", "checkResult", spec.request, owner)).shape;
    this.shapes.set(key, shape);
    return shape;
  }

  private async describe(spec: TransformSpec, owner: TaskOwner): Promise<Description> {
    const { version, run } = await findInputs(spec, this.parts, owner.signal);
    const key = `${spec.siteId} ${version}`;
    const description = this.descriptions.get(key) ?? (await run("heavy", "describeResult", spec.request, owner));
    this.descriptions.set(key, description);
    return description;
  }
}
