import type { AggregateRequest, AggregateResponse, QueryResult } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import type { Options } from "../paginate.js";
import type { Query } from "./query.js";

export interface SourcePage {
  docs: object[];
  nextPageToken: string;
  totalSize?: number | undefined;
  queryResult?: QueryResult | undefined;
}

/** The calls through which a `Reader` makes one read, of a collection or of a content type in one view. */
export interface Source {
  search(query: Query, options?: Options): Promise<SourcePage>;
  aggregate(
    request: DeepPartial<AggregateRequest>,
    options?: Options,
  ): Promise<Pick<AggregateResponse, "objectCount" | "results" | "queryResult">>;
  /** Returns what the calls so far add to a result page. */
  summary?(): object;
}

/** This finds nothing, and makes no call. */
export const EMPTY_SOURCE: Source = {
  search: async ({ count }) => ({ docs: [], nextPageToken: "", totalSize: count ? 0 : undefined }),
  aggregate: async ({ aggregations = [] }) => ({
    objectCount: 0,
    results: aggregations.map(() => ({ value: undefined, valueCounts: [], moreValues: false })),
    queryResult: undefined,
  }),
};
