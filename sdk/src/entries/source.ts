// Answers a reader's searches and aggregations through SearchContent.
import { invalidField } from "../error.js";
import type { ContentClient, Entry, SearchContentRequest, SearchContentResponse } from "../gen/plinth/v1/content.js";
import type { AggregateRequest } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import type { DateFields } from "../objects/dates.js";
import { targetPlacer } from "../objects/expand.js";
import type { Query } from "../objects/query.js";
import type { Source } from "../objects/source.js";
import type { Options } from "../paginate.js";
import type { RetryOptions } from "../transport/connection.js";
import { longerPrefix, requireType } from "./prefix.js";
import type { EntryDoc } from "./types.js";

type Scope = DeepPartial<Pick<SearchContentRequest, "view" | "locale" | "fallback">> & { prefix: string };

export class EntrySource implements Source {
  /** A release may come between the calls of one read, so the earliest of their times counts. */
  private nextChangeTime: Date | undefined;

  constructor(
    private readonly content: ContentClient<RetryOptions>,
    private readonly scope: Scope,
    private readonly dates: DateFields,
  ) {}

  async search(query: Query, options?: Options) {
    const page = await this.call(query, options);
    return { ...page, docs: this.toDocs(page) };
  }

  async aggregate(request: DeepPartial<AggregateRequest>, options?: Options) {
    const smallest = { pageSize: 1, fields: ["#id"], count: !request.aggregations };
    const { totalSize = 0, results, queryResult } = await this.call({ ...request, ...smallest }, options);
    return { objectCount: totalSize, results, queryResult };
  }

  summary() {
    return { nextChangeTime: this.nextChangeTime };
  }

  private async call({ ignoreDefaults, ...query }: Query, options?: Options): Promise<SearchContentResponse> {
    if (ignoreDefaults)
      throw invalidField("ignoreDefaults", "does not apply, as a content type has no defaults for searches");
    if ("prefix" in query) throw invalidField("prefix", 'is set by plinth.entries; filter by "#id" to narrow it');
    const request = { ...query, ...this.scope, filter: this.dates.filter(query.filter) };
    const page = await this.content.searchContent(request, options);
    const { nextChangeTime: time } = page;
    if (time && !(this.nextChangeTime && this.nextChangeTime < time)) this.nextChangeTime = time;
    // Under a longer prefix, a write with an id that was read would go to another name.
    const [first] = page.entries;
    if (!first) await requireType(this.content, this.scope.prefix, options);
    else if (first.name !== this.scope.prefix + first.id) throw longerPrefix(first.name.slice(0, -first.id.length));
    return page;
  }

  private toDocs({
    entries,
    includedEntries,
    includedObjects,
    expansions,
  }: SearchContentResponse): EntryDoc<unknown>[] {
    const toDoc = (entry: Entry) => ({ ...entry, etag: entry.versionId, nextChangeTime: this.nextChangeTime });
    const included = includedEntries.map(toDoc);
    const fieldsOf = targetPlacer({ included: [...included, ...includedObjects], expansions }, (fields, at) =>
      this.dates.read(fields, at),
    );
    const hasRichText = expansions.some(({ collection }) => !collection);
    const links = hasRichText && { linked: Object.fromEntries(included.map((doc) => [doc.name, doc])) };
    return entries.map((entry) => ({ ...toDoc(entry), fields: fieldsOf(entry), ...links }));
  }
}
