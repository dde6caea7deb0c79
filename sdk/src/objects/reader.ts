// The reading methods, which a collection of objects and a content type's entries share.
import type { EntryDoc, EntryPage, EntryReadOptions } from "../entries/types.js";
import type { QueryMatch } from "../gen/plinth/v1/object_store.js";
import { checkOptions } from "../options.js";
import { type Options, paginate } from "../paginate.js";
import { DateFields } from "./dates.js";
import { type Choices, countFacets, narrowed } from "./facets.js";
import type { TextName } from "./field-types.js";
import type { AnyFilter, CheckedFilter } from "./filter.js";
import type { CheckedChoices, CheckedQuery, Expanding, Query } from "./query.js";
import type { Expanded } from "./reference-types.js";
import type { Doc, ResultPage } from "./results.js";
import type { Source, SourcePage } from "./source.js";

export interface CollectionOptions<Fields> {
  /** The fields that are read as Dates, such as "born" or "address.since". They are stored as text in UTC. */
  dates?: readonly ((keyof Fields & string) | `${keyof Fields & string}.${string}`)[];
}

/** The types in which the two kinds of reader differ. `richText` names the texts whose links can be expanded. */
interface Kinds<Fields, Facet extends string = never> {
  objects: { doc: Doc<Fields>; page: ResultPage<Fields, Facet>; options: unknown; richText: never };
  entries: {
    doc: EntryDoc<Fields>;
    page: EntryPage<Fields, Facet>;
    options: EntryReadOptions & { ignoreDefaults?: never };
    richText: TextName<Fields>;
  };
}

type Kind = keyof Kinds<unknown>;
type DocOf<Of extends Kind, Fields, Expand extends string> = Kinds<Expanded<Fields, Expand>>[Of]["doc"];
type OptionsOf<Of extends Kind> = Kinds<unknown>[Of]["options"];
type GetOptions<Of extends Kind, Fields, Expand extends string, Name extends string> = Options &
  OptionsOf<Of> &
  Expanding<Fields, Expand, Name, Kinds<Fields>[Of]["richText"]>;
type QueryOf<
  Of extends Kind,
  Fields,
  Given,
  Order extends string,
  Name extends string,
  Expand extends string,
> = OptionsOf<Of> & CheckedQuery<Fields, Given, Order, Name, Expand, Kinds<Fields>[Of]["richText"]>;
type Counting = Pick<Query, "ignoreDefaults" | "query" | "queryMatch">;

/**
 * A number may stand for an id that exists, so passing one is an error. Any other non-id, such as null, finds nothing.
 */
export const isMistyped = (id: unknown) => typeof id === "number" || typeof id === "bigint";

export abstract class Reader<Fields extends object, Of extends Kind> {
  protected readonly dates: DateFields;

  constructor({ dates = [], ...others }: CollectionOptions<Fields>) {
    checkOptions(others);
    this.dates = new DateFields(dates);
  }

  protected abstract fetchMany(ids: readonly string[], options: object): Promise<unknown[]>;

  /** Takes the options that choose what to read out of `given`. It returns the source for one read, and the rest. */
  protected abstract open<Given extends object>(given: Given): [Source, Given];

  async get<Expand extends string = never, Name extends string = string>(
    id: string,
    options?: GetOptions<Of, Fields, Expand, Name>,
  ): Promise<DocOf<Of, Fields, Expand> | undefined> {
    return (await this.getMany<Expand, Name>([id], options))[0];
  }

  /** Returns those that exist, in the order of `ids`. */
  getMany<Expand extends string = never, Name extends string = string>(
    ids: readonly string[],
    options?: GetOptions<Of, Fields, Expand, Name>,
  ): Promise<DocOf<Of, Fields, Expand>[]>;
  getMany(ids: readonly string[], options: object = {}): Promise<unknown[]> {
    return this.fetchMany(ids, options);
  }

  /** Yields every match, fetching one result page at a time. */
  search<Given extends AnyFilter | undefined, Order extends string, Name extends string, Expand extends string = never>(
    query?: QueryOf<Of, Fields, Given, Order, Name, Expand>,
    options?: Options,
  ): AsyncGenerator<DocOf<Of, Fields, Expand>>;
  async *search(given: Query = {}, options?: Options): AsyncGenerator<unknown> {
    const [source, query] = this.open(given);
    const fetchPage = async (request: Query) => {
      const page = await source.search(request, options);
      return { docs: withHighlights(page), nextPageToken: page.nextPageToken };
    };
    yield* paginate(fetchPage, query, "docs");
  }

  /** Returns one result page, for a list with a "next" link. The values chosen in `facets` narrow the filter. */
  page<
    Facet extends string = never,
    Given extends AnyFilter | undefined = AnyFilter,
    Order extends string = string,
    Name extends string = string,
    Expand extends string = never,
  >(
    query?: QueryOf<Of, Fields, Given, Order, Name, Expand> & { facets?: CheckedChoices<Fields, Facet> },
    options?: Options,
  ): Promise<Kinds<Expanded<Fields, Expand>, Facet>[Of]["page"]>;
  async page(given: Query & { facets?: Choices<string> } = {}, options?: Options): Promise<unknown> {
    const [source, { facets: choices, ...query }] = this.open(given);
    const chosen = choices ?? {};
    const { filter, ignoreDefaults } = query;
    const matching = { ignoreDefaults, query: query.query, queryMatch: await matchFor(source, query, chosen, options) };
    const [page, facets] = await Promise.all([
      source.search({ ...query, ...matching, filter: choices ? narrowed(filter, choices) : filter }, options),
      countFacets((request) => source.aggregate({ ...request, ...matching }, options), filter, chosen),
    ]);
    const { nextPageToken, totalSize, queryResult } = page;
    const outcome = queryResult && { partial: queryResult.partial, correctedQuery: queryResult.correctedQuery };
    return { docs: withHighlights(page), nextPageToken, totalSize, facets, ...outcome, ...source.summary?.() };
  }

  count(filter?: undefined, options?: Options & Counting & OptionsOf<Of>): Promise<number>;
  count<Given extends AnyFilter | undefined>(
    filter: CheckedFilter<Fields, Given>,
    options?: Options & Counting & OptionsOf<Of>,
  ): Promise<number>;
  async count(filter?: AnyFilter, given: Options & Counting = {}): Promise<number> {
    const [source, { ignoreDefaults, query, queryMatch, ...options }] = this.open(given);
    return (await source.aggregate({ filter, ignoreDefaults, query, queryMatch }, options)).objectCount;
  }
}

function withHighlights({ docs, queryResult }: SourcePage): object[] {
  const hits = queryResult?.hits;
  return hits?.length ? docs.map((doc, at) => ({ ...doc, highlights: hits[at]?.highlights })) : docs;
}

/**
 * A choice of facets must only narrow the matches. If it left no object with all of the words, the server would turn to
 * partial matches, which the facets did not count. So whether to do that is decided without the choices.
 */
async function matchFor(
  source: Source,
  { filter, ignoreDefaults, query, queryMatch }: Query,
  chosen: Choices<string>,
  options?: Options,
): Promise<QueryMatch | undefined> {
  const isDefault = !queryMatch || queryMatch === "QUERY_MATCH_UNSPECIFIED";
  if (!query || !isDefault || !Object.values(chosen).some((values) => values?.length)) return queryMatch;
  const { queryResult } = await source.aggregate({ filter, ignoreDefaults, query }, options);
  return queryResult?.partial ? queryMatch : "QUERY_MATCH_ALL";
}
