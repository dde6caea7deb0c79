import { type ContentClient, type ContentView, Release } from "./gen/plinth/v1/content.js";
import { checkOptions } from "./options.js";
import type { Options } from "./paginate.js";
import type { RetryOptions } from "./transport/connection.js";

/** Selects a view of Content. The default view shows what is live now. */
export interface ViewOptions {
  /** Shows each item's draft, or else its last scheduled text, or else what is live. */
  preview?: boolean;
  /** Shows what was live at that time, or will be. */
  asOf?: Date;
  previewToken?: string;
}

/** Builds the `view` field of Content's calls. */
export function contentView({ preview, asOf, previewToken = "", ...others }: ViewOptions): ContentView {
  checkOptions(others);
  if (preview && asOf) throw new TypeError("a view takes preview or asOf, not both");
  if (asOf) return { kind: { $case: "asOf", value: asOf }, previewToken };
  return { kind: preview ? { $case: "preview", value: true } : undefined, previewToken };
}

export async function readTexts<Name extends string>(
  content: ContentClient<RetryOptions>,
  names: readonly Name[],
  { preview, asOf, previewToken, locale, ...options }: ViewOptions & { locale?: string } & Options = {},
): Promise<Partial<Record<Name, string>>> {
  const view = contentView({ preview, asOf, previewToken });
  const { versions } = await content.batchGetContent({ names: [...names], locale, view }, options);
  return Object.fromEntries(versions.map(({ name, text }) => [name, text])) as Partial<Record<Name, string>>;
}

/**
 * Yields each release as it goes live, with no gap or repeat across restarts of the server. An import or a purge comes
 * as an entry with `historyChanged` and a `publishTime`, but no id or items: any item may have changed.
 */
export async function* watchReleases(
  { content }: { content: ContentClient<RetryOptions> },
  { after, signal, ...others }: { after?: Date; signal?: AbortSignal } = {},
): AsyncGenerator<Release & { historyChanged?: true }> {
  checkOptions(others);
  const responses = content.watchReleases({ resumeTime: after }, { signal, retries: Number.POSITIVE_INFINITY });
  for await (const { release, historyChanged, resumeTime } of responses) {
    if (release) yield release;
    else if (historyChanged) yield { ...Release.create({ publishTime: resumeTime }), historyChanged };
  }
}
