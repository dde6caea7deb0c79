import type { Fetcher } from "../../platform/fetch/fetcher.js";
import type { FetchRequest } from "../../platform/fetch/messages.js";
import type { ScratchFile } from "../../platform/files/scratch.js";
import type { FoundSource, LendPicture } from "../image-ops/index.js";
import type { StoredImages } from "./stored-images.js";

export function fetchRequestFor({ source, field }: FoundSource): FetchRequest {
  return {
    url: String(source.kind?.value),
    field: `${field}.url`,
    options: source.fetch,
    optionsField: `${field}.fetch`,
  };
}

/** For calls that keep nothing: a URL is fetched each time. */
export function lendAfresh(images: StoredImages, fetcher: Fetcher): LendPicture {
  return async (found, { caller, signal }) => {
    const { kind } = found.source;
    if (kind?.$case === "imageId") return images.borrow(caller.site.id, kind.value);
    const body = (await fetcher.fetch(fetchRequestFor(found), signal)).body as ScratchFile;
    return { path: body.path, size: body.size, release: () => body.remove() };
  };
}
