import { invalidField } from "./error.js";
import { type ContentClient, type ContentView, type LocaleList, Release } from "./gen/plinth/v1/content.js";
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

export interface LocaleOptions {
  locale?: string;
  /** The locales to try, in order, if a name has no version in `locale`. The default is the site's, and [] is none. */
  fallback?: readonly string[];
}

export const localeList = (locales: LocaleOptions["fallback"]) =>
  (locales === undefined ? undefined : { locales }) as LocaleList | undefined;

/**
 * Returns for how many whole seconds some results may be cached: until the first scheduled release that may change one,
 * and for `maxSeconds` at most, since a release that is published at once gives no notice.
 */
export function cacheSeconds(results: readonly ({ nextChangeTime?: Date } | undefined)[], maxSeconds: number): number {
  if (!(maxSeconds >= 0)) throw invalidField("maxSeconds", `must be a number that is not negative, not ${maxSeconds}`);
  const next = results.reduce((first, result) => Math.min(first, Number(result?.nextChangeTime ?? first)), Infinity);
  return Math.max(0, Math.floor(Math.min(maxSeconds, (next - Date.now()) / 1000)));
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
  { preview, asOf, previewToken, locale, fallback, ...options }: ViewOptions & LocaleOptions & Options = {},
): Promise<Partial<Record<Name, string>>> {
  const view = contentView({ preview, asOf, previewToken });
  const { versions } = await content.batchGetContent(
    { names: [...names], locale, fallback: localeList(fallback), view },
    options,
  );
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
