// The HTTP side of a delivered URL.
//
// Many CDNs ignore Vary, and give the first answer that they cached to every browser. So by default a shared cache may
// store a negotiated URL only in a format that all browsers show: a request that came through one is answered in such a
// format, and AVIF and WebP are marked private in case a cache did not identify itself.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { ImageFormat } from "#gen/image_files.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import { answerPlainly, clientOf, type Route } from "../../../api/route.js";
import {
  allowsType,
  byteRange,
  isFromSharedCache,
  matchesEtag,
  meetsIfMatch,
  namesType,
} from "../../../lib/http-headers.js";
import { storageFailed } from "../../../platform/blobs/file-store.js";
import type { Log } from "../../../platform/telemetry/log.js";
import { isGone } from "./origins.js";
import type { Result, Results } from "./results.js";

export const IMAGES_PATH = "/i/";

const NEWER_FORMATS = [
  ["IMAGE_FORMAT_AVIF", "image/avif"],
  ["IMAGE_FORMAT_WEBP", "image/webp"],
] as const;
const COMMON_FORMATS = [
  ["IMAGE_FORMAT_JPEG", "image/jpeg"],
  ["IMAGE_FORMAT_PNG", "image/png"],
] as const;

/** Caches keep a provisional answer this long, and then ask again, so that they come to hold the smaller format. */
const PROVISIONAL_SECONDS = 60;

const METHODS = "GET, HEAD, OPTIONS";

/** Any page may show the image, draw it on a canvas, and read an error. */
const CORS = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "*",
  "cross-origin-resource-policy": "cross-origin",
};

const PREFLIGHT = {
  ...CORS,
  allow: METHODS,
  "access-control-allow-methods": METHODS,
  "access-control-allow-headers": "*",
  "access-control-max-age": "86400",
};

interface CachePolicy {
  cacheMaxAgeSeconds: number;
  /** Every cache in front of the server keys on Accept, so none of the care above is needed. */
  cdnHonorsVary: boolean;
}

const refuse = (response: ServerResponse, status: number, headers?: OutgoingHttpHeaders) =>
  answerPlainly(response, status, { ...CORS, ...headers });

const STATUSES: Partial<Record<Reason, number>> = {
  NOT_FOUND: 404,
  FIELD_INVALID: 422,
  LIMIT_EXCEEDED: 422,
  IMAGE_UNREADABLE: 422,
  FETCH_FORBIDDEN: 502,
  FETCH_FAILED: 502,
  OVERLOADED: 503,
  STORAGE_UNAVAILABLE: 503,
  WORKER_FAILED: 503,
  SHUTTING_DOWN: 503,
};

export function imageRoute(results: Results, policy: CachePolicy, log: Log): Route {
  /** Sends the answer. Returns false, having sent nothing, if the result was evicted before it could be read. */
  async function answer(name: string, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    const { headers, method } = request;
    const readsAccept = policy.cdnHonorsVary || !isFromSharedCache(headers);
    const accepted = readsAccept ? acceptedFormats(headers.accept) : [];
    const result = await results.find(name, accepted, clientOf(response));
    if (result === "expired") return refuse(response, 410).writableEnded;
    const etag = `"${result.digest.slice(0, 32)}"`;
    if (!meetsIfMatch(headers["if-match"], etag)) return refuse(response, 412).writableEnded;
    const common: OutgoingHttpHeaders = {
      etag,
      "cache-control": cacheControl(result, policy),
      ...(result.isNegotiated && readsAccept && { vary: "Accept" }),
      "accept-ranges": "bytes",
      "x-content-type-options": "nosniff",
      ...CORS,
    };
    if (matchesEtag(headers["if-none-match"], etag)) return response.writeHead(304, common).end().writableEnded;

    const isRanged = method === "GET" && (headers["if-range"] ?? etag) === etag;
    const range = isRanged ? byteRange(headers.range, result.size) : undefined;
    if (range === "outside") return refuse(response, 416, { "content-range": `bytes */${result.size}` }).writableEnded;
    const { start, end } = range ?? { start: 0, end: result.size };
    const body = method === "HEAD" ? new Uint8Array() : await results.read(result, start, end);
    if (!body) return false;
    if (range) common["content-range"] = `bytes ${start}-${end - 1}/${result.size}`;
    response.writeHead(range ? 206 : 200, {
      ...common,
      "content-type": result.mimeType,
      "content-length": end - start,
    });
    if (body instanceof Uint8Array) response.end(body);
    // If this fails, the browser has gone or sees a truncated answer.
    else await pipeline(body, response).catch(() => {});
    return true;
  }

  return async (name, request, response) => {
    const { method } = request;
    if (method === "OPTIONS") return void response.writeHead(204, PREFLIGHT).end();
    if (method !== "GET" && method !== "HEAD") return void refuse(response, 405, { allow: METHODS });
    try {
      if (await answer(name, request, response)) return;
      if (!(await answer(name, request, response))) throw storageFailed(new Error("a new result's file is gone"));
    } catch (error) {
      if (response.closed && error instanceof Error && error.name === "AbortError") return;
      const known = error instanceof PlinthError ? error : undefined;
      const status = known && isGone(known) ? 404 : ((known && STATUSES[known.reason]) ?? 500);
      // The visitor is told nothing about the source, so the cause goes to the log.
      if (status === 500) log.error({ err: error }, "an image could not be served");
      else if (status !== 404)
        log.warn(
          { status, reason: known?.reason, ...known?.metadata, err: known?.cause },
          "an image could not be served",
        );
      refuse(response, status, status === 503 ? { "retry-after": "1" } : {});
    }
  };
}

/** Returns none for a browser without AVIF and WebP, as all such browsers get the same answer. */
function acceptedFormats(accept: string | undefined): ImageFormat[] {
  const newer = NEWER_FORMATS.filter(([, type]) => namesType(accept, type));
  const common = newer.length ? COMMON_FORMATS.filter(([, type]) => allowsType(accept, type)) : [];
  return [...newer, ...common].map(([format]) => format);
}

function cacheControl(result: Result, { cacheMaxAgeSeconds, cdnHonorsVary }: CachePolicy): string {
  const end = Math.min(result.freshUntil, result.expires ?? Number.POSITIVE_INFINITY);
  const seconds = Math.min(
    result.maxAgeSeconds ?? cacheMaxAgeSeconds,
    cacheMaxAgeSeconds,
    result.isProvisional ? PROVISIONAL_SECONDS : Number.POSITIVE_INFINITY,
    Math.floor((end - Date.now()) / 1000),
  );
  const needsVary = result.isNegotiated && NEWER_FORMATS.some(([, type]) => type === result.mimeType);
  const isPrivate = (result.expires && !result.publicCache) || (needsVary && !cdnHonorsVary);
  return `${isPrivate ? "private" : "public"}, max-age=${Math.max(seconds, 0)}`;
}
