import type { Properties, Root } from "hast";
import type { Plinth } from "../connect.js";
import { hasReason } from "../error.js";
import type { SrcsetRequest } from "../images/builder.js";
import type { SrcsetResult } from "../images/srcsets.js";
import { checkOptions } from "../options.js";
import type { Options } from "../paginate.js";
import { parseRichText } from "./parse.js";
import { elementsOf, keepOnlyText, parsePlinthUrl } from "./tree.js";

/** This is the default of the server's limit `named_images`. */
const BATCH_SIZE = 100;
const DELIVERY_OPTIONS = ["widths", "sizes", "expireTime", "maxAge", "publicCache"] as const;

export interface ImageOptions extends Pick<SrcsetRequest, (typeof DELIVERY_OPTIONS)[number]> {
  /** How many of the first stored images load at once, as those at the top of a page should. The default is 0. */
  eager?: number;
}

/** Gives each stored image its responsive attributes, and each link to one the URL of its widest copy. */
export async function resolveImages(
  plinth: Pick<Plinth, "srcsets">,
  trees: Root[],
  { eager = 0, ...delivery }: ImageOptions,
  options: Options,
): Promise<void> {
  checkOptions(delivery, DELIVERY_OPTIONS);
  const uses = elementsOf(trees).flatMap((element) => {
    const url = parsePlinthUrl(element.properties[element.tagName === "img" ? "src" : "href"]);
    return url?.kind === "image" ? { element, imageId: url.target } : [];
  });
  // An id such as one with U+0000 would fail the whole call.
  const ids = [...new Set(uses.map(({ imageId }) => imageId))].filter((id) => /^[\w-]{1,200}$/.test(id));
  const sets = new Map<string, Delivered | undefined>();
  for (let from = 0; from < ids.length; from += BATCH_SIZE) {
    const batch = ids.slice(from, from + BATCH_SIZE);
    const requests = batch.map((imageId) => ({ ...delivery, picture: { imageId } }));
    for (const [at, set] of (await plinth.srcsets(requests, options)).entries())
      sets.set(batch[at] as string, deliveredOf(set));
  }
  let shown = 0;
  for (const { element, imageId } of uses) {
    const set = sets.get(imageId);
    if (!set) keepOnlyText(element);
    else if (element.tagName === "a") element.properties.href = set.widest;
    else {
      const { alt = "" } = element.properties;
      element.properties = {
        ...element.properties,
        ...set.properties,
        alt,
        loading: shown++ < eager ? "eager" : "lazy",
      };
    }
  }
}

interface Delivered {
  properties: Properties | undefined;
  widest: string | undefined;
}

/** An image that does not exist must not take its page down. Any other failure is the caller's to see. */
function deliveredOf(set: SrcsetResult): Delivered | undefined {
  if (hasReason(set.error, "NOT_FOUND")) return undefined;
  if (set.error) throw set.error;
  const [image] = elementsOf([parseRichText({ html: `<img ${set.htmlAttributes}>` })]);
  return { properties: image?.properties, widest: set.images.at(-1)?.url };
}
