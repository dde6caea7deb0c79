import { contentView, localeList } from "../content.js";
import { hasReason, invalidField } from "../error.js";
import type { ContentClient, ContentType, ContentVersion, PublishRequest, Release } from "../gen/plinth/v1/content.js";
import { PutObjectRequest } from "../gen/plinth/v1/object_store.js";
import { where } from "../objects/filter.js";
import { isPlain } from "../objects/json.js";
import type { Query } from "../objects/query.js";
import { isMistyped, Reader } from "../objects/reader.js";
import type { Written } from "../objects/reference-types.js";
import { type Options, paginate } from "../paginate.js";
import { checkRequest } from "../request-check.js";
import type { RetryOptions } from "../transport/connection.js";
import { requireType } from "./prefix.js";
import { EntrySource } from "./source.js";
import type { Draft, EntriesOptions, EntryDoc, EntryReadOptions } from "./types.js";

const MAX_NAME_BYTES = 200;

type Definition = Omit<Parameters<ContentClient["defineContentType"]>[0], "prefix">;

/** An id, or else an entry that was read or the version that `saveDraft` returned, which also give the locale and the etag. */
type Target = string | Pick<ContentVersion, "name" | "locale" | "etag">;

interface ItemOptions extends Options {
  /** The default is the `locale` that `plinth.entries` was given. */
  locale?: string;
  /** The call fails unless the entry is still as it was read. */
  etag?: string;
}

type DraftOptions = ItemOptions & { comment?: string; author?: string };
type ReleaseOptions = DraftOptions & Partial<Pick<PublishRequest, "publishTime" | "scheduled">>;

/**
 * The entries of one content type, which are read as `Fields` and written as `Input`. They are read as a collection's
 * objects are, but in a view and a locale: `articles.page({ orderBy: ["-date"], locale: "de", preview: true })`.
 */
export class Entries<Fields extends object, Input extends object = Fields> extends Reader<Fields, "entries"> {
  private readonly defaults: EntryReadOptions;

  constructor(
    private readonly content: ContentClient<RetryOptions>,
    readonly prefix: string,
    options: EntriesOptions<Fields> = {},
  ) {
    const [defaults, others] = takeReadOptions(options);
    super(others);
    if (typeof prefix !== "string" || !prefix) throw invalidField("prefix", 'must be a text such as "articles/"');
    this.defaults = defaults;
  }

  /** Stores the type's fields and indexes. Dropping any takes the type's current `etag`, or `replace`. */
  async define(definition: Definition, options?: Options): Promise<ContentType> {
    return (await this.content.defineContentType({ ...definition, prefix: this.prefix }, options)).type;
  }

  /** Returns the content type, if there is one. */
  async definition(options?: Options): Promise<ContentType | undefined> {
    try {
      return (await this.content.getContentType({ prefix: this.prefix }, options)).type;
    } catch (error) {
      if (hasReason(error, "NOT_FOUND") && error.metadata.kind !== "site") return undefined;
      throw error;
    }
  }

  /** Creates or replaces an entry's draft in one locale. It may lack required fields. Visitors see no change. */
  async saveDraft(
    entry: Target,
    fields: Written<Draft<Input>>,
    { locale, etag, comment, author, ...options }: DraftOptions = {},
  ): Promise<ContentVersion> {
    if (!isPlain(fields)) throw invalidField("fields", "must be an object");
    const text = toText(this.dates.write(fields));
    const item = this.itemOf(entry, locale, etag);
    await requireType(this.content, this.prefix, options);
    // With an etag, the server refuses the draft, and names the locale that was read.
    if (item.locale === undefined && !item.etag) await this.refuseIfLocalised(item.name, options);
    const draft = { ...item, text, mimeType: "application/json", comment, author };
    return (await this.content.saveDraft(draft, options)).version;
  }

  /** Moves an entry's draft in one locale to its earlier drafts. */
  async discardDraft(entry: Target, { locale, etag, ...options }: ItemOptions = {}): Promise<void> {
    const item = this.itemOf(entry, locale, etag);
    await requireType(this.content, this.prefix, options);
    await this.content.discardDraft({ item }, options);
  }

  /**
   * Publishes the drafts of some entries as one release, now or at `publishTime`. An id without a locale covers all
   * locales. It returns undefined if there was no draft.
   */
  publish(entries: Target | readonly Target[], options?: ReleaseOptions): Promise<Release | undefined> {
    return this.release("publish", entries, options);
  }

  /** Withdraws entries, as `publish` releases them. Their history and drafts stay. It returns undefined if none was live. */
  unpublish(entries: Target | readonly Target[], options?: ReleaseOptions): Promise<Release | undefined> {
    return this.release("unpublish", entries, options);
  }

  protected async fetchMany(ids: readonly string[], given: Options & Pick<Query, "expand" | "fields">) {
    const [source, { expand, fields, ...options }] = this.open(given);
    const wanted = ids.filter((id) => this.isId(id) || isMistyped(id));
    const names = wanted.map((id) => this.nameOf(id));
    const query: Query = { filter: where("#id").oneOf([...new Set(wanted)]), expand, fields };
    const found = new Map<string, EntryDoc<unknown>>();
    for await (const doc of paginate((request: Query) => source.search(request, options), query, "docs"))
      found.set(doc.name, doc);
    return names.flatMap((name) => found.get(name) ?? []);
  }

  protected open<Given extends object>(given: Given): [EntrySource, Given] {
    const [own, rest] = takeReadOptions(given);
    const { locale = this.defaults.locale, fallback = this.defaults.fallback } = own;
    // A call's view replaces the default one whole, or `preview: false` would still preview through a default token.
    const view = viewOf(own) ?? viewOf(this.defaults);
    const scope = { prefix: this.prefix, view, locale, fallback: localeList(fallback) };
    return [new EntrySource(this.content, scope, this.dates), rest];
  }

  private async release(
    method: "publish" | "unpublish",
    entries: Target | readonly Target[],
    { locale, etag, publishTime, scheduled, comment, author, ...options }: ReleaseOptions = {},
  ): Promise<Release | undefined> {
    const items = [entries].flat().map((entry) => this.itemOf(entry, locale, etag));
    if (etag && items.length > 1) throw invalidField("etag", "belongs to one entry, so it takes one id");
    if (!items.length) return undefined;
    await requireType(this.content, this.prefix, options);
    return (await this.content[method]({ items, publishTime, scheduled, comment, author }, options)).release;
  }

  private itemOf(entry: Target, locale: string | undefined, etag: string | undefined) {
    const wanted = locale ?? this.defaults.locale;
    if (typeof entry !== "object" || !entry) return { name: this.nameOf(entry), locale: wanted, etag };
    const { name, locale: read } = entry;
    if (typeof name !== "string" || typeof read !== "string" || !name.startsWith(this.prefix))
      throw invalidField("entry", `must be an id, or an entry that was read under ${JSON.stringify(this.prefix)}`);
    if (wanted === undefined || wanted.toLowerCase() === read.toLowerCase())
      return { name, locale: read, etag: etag ?? entry.etag };
    if (locale !== undefined) return { name, locale, etag };
    // Either guess could put a text into the wrong language.
    const [from, to] = [JSON.stringify(read), JSON.stringify(wanted)];
    throw invalidField(
      "locale",
      `must be given, as the entry was read in a fallback: ${from} changes it, and ${to} its translation`,
    );
  }

  /** Visitors who ask for a locale would not see an entry that is created without one beside the localised ones. */
  private async refuseIfLocalised(name: string, options: Options): Promise<void> {
    // Items are sorted by name and then locale, so the one without a locale would be the first.
    const { items } = await this.content.listItems({ prefix: name, state: "ITEM_STATE_ANY", pageSize: 1 }, options);
    const [first] = items;
    if (first?.name !== name || !first.locale) return;
    const problem = `${JSON.stringify(name)} exists only in locales such as ${JSON.stringify(first.locale)}`;
    throw invalidField("locale", `must be given, as ${problem}; "" creates a separate entry with no locale`);
  }

  /** This is the server's rule for a name. Any id stays under the prefix, as a name has no parts such as "..". */
  private isId(id: unknown): id is string {
    if (typeof id !== "string" || !id || /[\p{Cc}\p{Cs}]/u.test(id)) return false;
    return new TextEncoder().encode(this.prefix + id).length <= MAX_NAME_BYTES;
  }

  private nameOf(id: string): string {
    if (this.isId(id)) return this.prefix + id;
    const wanted = `a string that is not empty, has no control character, and with the prefix has at most ${MAX_NAME_BYTES} bytes`;
    throw invalidField("id", `must be ${wanted}, not ${typeof id === "string" ? JSON.stringify(id) : id}`);
  }
}

/** This refuses what JSON.stringify would silently change, such as a Map or NaN. */
function toText(fields: object): string {
  return JSON.stringify(checkRequest(PutObjectRequest, { fields }).fields, (name, value) => {
    if (typeof value !== "number" || Number.isFinite(value)) return value;
    throw invalidField("fields", `holds ${value} at ${JSON.stringify(name)}, which JSON cannot hold`);
  });
}

function takeReadOptions<Given extends object>(given: Given & EntryReadOptions): [EntryReadOptions, Given] {
  const { view, preview, asOf, previewToken, locale, fallback, ...rest } = given;
  return [{ view, preview, asOf, previewToken, locale, fallback }, rest as Given];
}

/** Returns undefined if the options say nothing of the view. */
function viewOf({ view, preview, asOf, previewToken }: EntryReadOptions): EntryReadOptions["view"] {
  if ([preview, asOf, previewToken].every((option) => option === undefined)) return view;
  if (view) throw invalidField("view", "cannot be combined with preview, asOf or previewToken");
  return contentView({ preview, asOf, previewToken });
}
