// The HTTP side of a delivered URL.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { storageFailed } from "../blobs/file-store.js";
import { PlinthError, type Reason } from "../errors.js";
import { byteRange, matchesEtag, namesType } from "../http/headers.js";
import { answerPlainly, type Route } from "../http/server.js";
import type { Log } from "../log.js";
import { isGone } from "./origins.js";
import type { Result, Results } from "./results.js";

export const PICTURES_PATH = "/i/";

const NEWER_FORMATS = [
  ["IMAGE_FORMAT_AVIF", "image/avif"],
  ["IMAGE_FORMAT_WEBP", "image/webp"],
] as const;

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

export function pictureRoute(results: Results, mostAgeSeconds: number, log: Log): Route {
  /** False if the result went before it could be read. */
  async function answer(token: string, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    const { headers, method } = request;
    const accepted = NEWER_FORMATS.flatMap(([format, type]) => (namesType(headers.accept, type) ? format : []));
    const result = await results.find(token, accepted);
    if (result === "expired") return answerPlainly(response, 410).writableEnded;
    const etag = `"${result.digest.slice(0, 32)}"`;
    const common = headersFor(result, etag, mostAgeSeconds);
    if (matchesEtag(headers["if-none-match"], etag)) return response.writeHead(304, common).end().writableEnded;

    const isRanged = method === "GET" && (headers["if-range"] ?? etag) === etag;
    const range = isRanged ? byteRange(headers.range, result.size) : undefined;
    if (range === "outside")
      return answerPlainly(response, 416, { "content-range": `bytes */${result.size}` }).writableEnded;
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
    // The browser has gone, or sees the answer end early.
    else await pipeline(body, response).catch(() => {});
    return true;
  }

  return async (token, request, response) => {
    try {
      if (await answer(token, request, response)) return;
      if (!(await answer(token, request, response))) throw storageFailed(new Error("a new result's file is gone"));
    } catch (error) {
      const known = error instanceof PlinthError ? error : undefined;
      const status = known && isGone(known) ? 404 : ((known && STATUSES[known.reason]) ?? 500);
      // A visitor learns nothing of the source, so the operator must.
      if (status === 500) log.error({ err: error }, "a picture failed");
      else if (status !== 404)
        log.warn({ status, reason: known?.reason, ...known?.metadata, err: known?.cause }, "a picture failed");
      answerPlainly(response, status, status === 503 ? { "retry-after": "1" } : {});
    }
  };
}

function headersFor(result: Result, etag: string, mostAgeSeconds: number): OutgoingHttpHeaders {
  const end = Math.min(result.freshUntil, result.expires ?? Number.POSITIVE_INFINITY);
  const seconds = Math.min(
    result.maxAgeSeconds ?? mostAgeSeconds,
    mostAgeSeconds,
    Math.floor((end - Date.now()) / 1000),
  );
  return {
    etag,
    "cache-control": `${result.expires && !result.publicCache ? "private" : "public"}, max-age=${Math.max(seconds, 0)}`,
    ...(result.isNegotiated && { vary: "Accept" }),
    "accept-ranges": "bytes",
    "x-content-type-options": "nosniff",
    // Any page may show the picture, and draw it on a canvas.
    "access-control-allow-origin": "*",
    "cross-origin-resource-policy": "cross-origin",
  };
}
