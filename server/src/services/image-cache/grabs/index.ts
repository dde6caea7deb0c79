// Grab, ResolveGrab and ListPageImages, which find images in a fetched HTML document. A worker parses the document.
import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { GrabRequest, PageImage } from "#gen/image_grabs.js";
import type { Context } from "../../../api/caller.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Listing } from "../../../api/paging.js";
import type { Handlers } from "../../../api/service.js";
import { hashOf } from "../../../platform/blobs/file-store.js";
import type { Fetched } from "../../../platform/fetch/messages.js";
import { httpTime, mimeTypeOf } from "../../../platform/fetch/response-headers.js";
import { withoutCredentials } from "../../../platform/fetch/urls.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import type { ImageCacheHost } from "../host.js";
import { readRequest } from "./request.js";
import { checkPattern, Visit } from "./visit.js";

const YEAR_10000 = Date.UTC(10_000);

export function grabHandlers(host: ImageCacheHost) {
  async function begin(request: GrabRequest, context: Context, now = new Date()) {
    const { start, pattern } = readRequest(request, now);
    await checkPattern(host, pattern, "pattern", context);
    return { start, visit: new Visit(host, start, context), query: { pattern, kinds: request.kinds } };
  }

  async function resolve(request: GrabRequest, context: Context) {
    const { start, visit, query } = await begin(request, context);
    if (request.url) {
      host.fetcher.check({ ...start, url: start.url.href });
      return { visit, url: withoutCredentials(start.url).href, field: "url" };
    }
    const { images } = await visit.readDocument({ ...query, maxImages: request.index + 1 });
    const url = images[request.index]?.url;
    if (!url) throw noSuchImage(query.pattern, request.index, images.length);
    return { visit, url, field: "the page's image" };
  }

  return {
    async grab(request, context) {
      const { visit, url, field } = await resolve(request, context);
      const fetched = await visit.fetchImage(url, { field, limit: "file_message_bytes" });
      const file = fetched.body as ScratchFile;
      try {
        const { info } = await visit.examine(file, `${field} ${quote(url)}`);
        return { url, info, ...(await contentsOf(file)), ...headersOf(fetched) };
      } finally {
        await file.remove();
      }
    },
    async resolveGrab(request, context) {
      const { visit, url, field } = await resolve(request, context);
      return { url, ...(request.head && headersOf(await visit.fetchImage(url, { field, head: true }))) };
    },
    async listPageImages({ pageSize, pageToken, ...request }, context) {
      const { pageUrl, pattern, kinds, expandTime, referenceTime } = request;
      let [time, finalUrl] = [Date.now(), ""];
      const listing: Listing<PageImage, { index: number; time: number }> = {
        boundTo: ["page images", context.caller.site.id, pageUrl, pattern, kinds, expandTime, referenceTime?.getTime()],
        async fetch(after, count) {
          time = after?.time ?? time;
          const start = after ? after.index + 1 : 0;
          const { visit, query } = await begin({ ...request, url: "", index: 0 }, context, new Date(time));
          const document = await visit.readDocument({ ...query, maxImages: start + count });
          finalUrl = document.pageUrl;
          return document.images.slice(start);
        },
        cursor: ({ index }) => ({ index, time }),
      };
      const { rows, nextPageToken } = await host.pager.page({ pageSize, pageToken }, listing);
      return { images: rows, pageUrl: finalUrl, nextPageToken };
    },
  } satisfies Partial<Handlers<ImageCacheDefinition>>;
}

function noSuchImage(pattern: string, index: number, matches: number): PlinthError {
  const counted = `the page has ${matches} ${matches === 1 ? "image" : "images"}`;
  const message = `${counted}${pattern && ` matching ${quote(pattern)}`}, so none at index ${index}`;
  return new PlinthError("NOT_FOUND", message, { kind: "image", name: String(index), matches: String(matches) });
}

async function contentsOf(file: ScratchFile): Promise<{ data: Buffer; md5: string }> {
  const data = await file.read(file.size);
  return { data, md5: (await hashOf("md5", data)).toString("hex") };
}

function headersOf({ lastModified, contentType }: Fetched) {
  const time = httpTime(lastModified);
  return {
    originMimeType: mimeTypeOf(contentType),
    modifyTime: time !== undefined && time >= 0 && time < YEAR_10000 ? new Date(time) : undefined,
  };
}
