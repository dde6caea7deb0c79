// Content also takes names that have no type, and searches under a longer prefix, so the SDK checks its own prefix.
import { hasReason, invalidField } from "../error.js";
import type { ContentClient } from "../gen/plinth/v1/content.js";
import { type Options, paginate } from "../paginate.js";
import type { RetryOptions } from "../transport/connection.js";

export const longerPrefix = (own: string) =>
  invalidField("prefix", `must be the content type's own, ${JSON.stringify(own)}; filter by "#id" to narrow it`);

/** Throws unless a content type has exactly this prefix. */
export async function requireType(
  content: ContentClient<RetryOptions>,
  prefix: string,
  options?: Options,
): Promise<void> {
  try {
    await content.getContentType({ prefix }, options);
  } catch (error) {
    if (!hasReason(error, "NOT_FOUND")) throw error;
    const list = (page: { pageToken?: string }) => content.listContentTypes(page, options);
    for await (const type of paginate(list, {}, "types"))
      if (prefix.startsWith(type.prefix)) throw longerPrefix(type.prefix);
    throw error;
  }
}
