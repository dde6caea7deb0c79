import { hasReason, invalidField } from "../error.js";
import type {
  CollectionDefinition,
  Highlight,
  ObjectStoreClient,
  PutObjectRequest,
  QueryMatch,
  QueryResult,
  Referrer,
  StoredObject,
  ValueCount,
} from "../gen/plinth/v1/object_store.js";
import { checkOptions } from "../options.js";
import { type Options, paginate } from "../paginate.js";
import type { RetryOptions } from "../transport/connection.js";
import { type Backoff, backoffMs, pause } from "../transport/retries.js";
import { actingFor, type Visitor } from "./acting.js";
import { DateFields } from "./dates.js";
import type { DeclaredCollection, IfDeclared } from "./declared.js";
import { type Included, targetPlacer } from "./expand.js";
import { type Choices, countFacets, narrowed } from "./facets.js";
import type { AnyFilter, CheckedFilter } from "./filter.js";
import { isPlain } from "./json.js";
import type { CheckedChanges, CheckedChoices, CheckedQuery, Expanding, Increments, Query } from "./query.js";
import type { Expanded, Written } from "./reference-types.js";

const MAX_UPDATE_ATTEMPTS = 20;
const UPDATE_BACKOFF: Backoff = { initialMs: 5, maxMs: 1000, jitter: [0, 1] };
const MAX_ID_BYTES = 200;

/** This is the server's rule for an id. It also keeps an id that a visitor gave from reaching another object. */
const isId = (id: unknown): id is string =>
  typeof id === "string" &&
  !/^(\*|\.{0,2})$|[\p{Cc}\p{Cs}/]/u.test(id) &&
  new TextEncoder().encode(id).length <= MAX_ID_BYTES;

/**
 * A number may stand for an id that exists, so passing one is an error. Any other non-id, such as null, finds nothing.
 */
const isMistyped = (id: unknown) => typeof id === "number" || typeof id === "bigint";

/** A stored object, with fields of your type. They are not checked against it: a definition does that. */
export interface Doc<Fields> {
  id: string;
  path: string;
  fields: Fields;
  etag: string;
  createTime: Date;
  updateTime: Date;
  /** Where the `query` matches the object. Only a search with `highlight` sets this. */
  highlights?: Highlight[];
}

export interface CollectionOptions<Fields> {
  /** The fields that are read as Dates, such as "born" or "address.since". They are stored as text in UTC. */
  dates?: readonly ((keyof Fields & string) | `${keyof Fields & string}.${string}`)[];
}

/** Changes to fields that are named by their paths, such as "stats.views". */
interface PathChanges {
  setFields?: Record<string, unknown>;
  removeFields?: readonly string[];
  increments?: Record<string, unknown>;
}

type Counting = Pick<Query, "ignoreDefaults" | "query" | "queryMatch">;

type DefineRequest = Parameters<ObjectStoreClient["defineCollection"]>[0];
type AccessRules = NonNullable<DefineRequest["rules"]>;
/** An access rule may be given as the text of its expression. */
type Definition = Omit<DefineRequest, "collection" | "rules"> & {
  rules?: { [Action in keyof AccessRules]?: AccessRules[Action] | string } | undefined;
};

export interface ResultPage<Fields, Facet extends string = never> {
  docs: Doc<Fields>[];
  nextPageToken: string;
  /** The number of all matches, if the query set `count`. */
  totalSize: number | undefined;
  /** For each facet, how many objects hold each value, with the most common first. */
  facets: Record<Facet, ValueCount[]>;
  /** With a `query`, this is true if no object holds all of its words, so that the matches hold only some. */
  partial?: boolean;
  /** With a `query`, this is the text to offer as "Did you mean", or empty if no word seems misspelled. */
  correctedQuery?: string;
}

export type DocChange<Fields> = { resumeToken: string; commitTime: Date } & (
  | { kind: "created" | "updated"; id: string; path: string; doc: Doc<Fields> }
  | { kind: "deleted"; id: string; path: string }
);

/**
 * A typed view of one collection, whose objects are read as `Fields` and written as `Input`. Every write has a request
 * id, so it is retried safely.
 */
export class Collection<Fields extends object, Input extends object = Fields, Path extends string = string> {
  private readonly dates: DateFields;

  constructor(
    private readonly store: ObjectStoreClient<RetryOptions>,
    readonly path: string,
    { dates = [], ...others }: CollectionOptions<Fields> = {},
    /** This is false beneath an id that no object can have. Reads then find nothing, and the server refuses writes. */
    private readonly canExist = true,
  ) {
    checkOptions(others);
    this.dates = new DateFields(dates);
  }

  /**
   * Returns this collection as a visitor has it: `notes.as(visit).search()`. Its calls, and those of its children, get only
   * what the definitions' rules allow that visitor. One who is not logged in is anonymous, and never has the key's access.
   */
  as(visit: Visitor): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { store: actingFor(this.store, visit) });
  }

  /** Returns a collection within one of this one's objects. */
  child<Id extends string, Name extends string, Dates extends string = never>(
    id: Id,
    name: IfDeclared<`${Path}/${Id}/${Name}`, Name>,
    options?: { dates?: readonly Dates[] },
  ): DeclaredCollection<`${Path}/${Id}/${Name}`, Dates>;
  child<Inner extends object = Record<string, unknown>>(
    id: string,
    name: string,
    options?: CollectionOptions<Inner>,
  ): Collection<Inner>;
  child(id: string, name: string, options?: CollectionOptions<Record<string, unknown>>): unknown {
    const parent = isId(id) || isMistyped(id) ? this.pathOf(id) : `${this.path}/`;
    return new Collection(this.store, `${parent}/${name}`, options, this.canExist && isId(id));
  }

  /** Stores the collection's rules and indexes. Dropping any takes the definition's current `etag`, or `replace`. */
  async define(definition: Definition, options?: Options): Promise<CollectionDefinition> {
    const asFilter = (rule: unknown) => (typeof rule === "string" ? { expression: { text: rule } } : rule);
    const given = definition.rules;
    const rules = isPlain(given)
      ? Object.fromEntries(Object.entries(given).map(([action, rule]) => [action, asFilter(rule)]))
      : given;
    return (
      await this.store.defineCollection({ ...definition, rules: rules as AccessRules, collection: this.path }, options)
    ).definition;
  }

  /** Returns the definition that was stored for exactly this path. */
  async definition(options?: Options): Promise<CollectionDefinition | undefined> {
    if (!this.canExist) return undefined;
    try {
      return (await this.store.getDefinition({ collection: this.path }, options)).definition;
    } catch (error) {
      if (hasReason(error, "NOT_FOUND") && error.metadata.kind === "definition") return undefined;
      throw error;
    }
  }

  async get<Expand extends string = never, Name extends string = string>(
    id: string,
    options?: Options & Expanding<Fields, Expand, Name>,
  ): Promise<Doc<Expanded<Fields, Expand>> | undefined> {
    return (await this.getMany<Expand, Name>([id], options))[0];
  }

  /** Returns the objects that exist, in the order of `ids`. */
  getMany<Expand extends string = never, Name extends string = string>(
    ids: readonly string[],
    options?: Options & Expanding<Fields, Expand, Name>,
  ): Promise<Doc<Expanded<Fields, Expand>>[]>;
  async getMany(
    ids: readonly string[],
    { expand, fields, ...options }: Options & Pick<Query, "expand" | "fields"> = {},
  ): Promise<Doc<unknown>[]> {
    const paths = ids.filter((id) => this.canExist && (isId(id) || isMistyped(id))).map((id) => this.pathOf(id));
    return this.toDocs(await this.store.batchGetObjects({ paths, expand, fields }, options));
  }

  /** Creates an object, or fails if its id is taken. Without an `id`, the server generates one. */
  async create(fields: Written<Input>, { id, ...options }: Options & { id?: string } = {}): Promise<Doc<Fields>> {
    return this.write(
      { path: id === undefined ? this.path : this.pathOf(id), fields, mode: "WRITE_MODE_CREATE" },
      options,
    );
  }

  /** Creates the object, or replaces all its fields. */
  async put(
    id: string,
    fields: Written<Input>,
    { etag, ...options }: Options & { etag?: string } = {},
  ): Promise<Doc<Fields>> {
    return this.write({ path: this.pathOf(id), fields, etag, mode: "WRITE_MODE_REPLACE" }, options);
  }

  /** Sets some fields of an object that exists. */
  patch<Set extends string = never, Removed extends string = never, Added extends string = never>(
    id: string,
    fields: Written<Partial<Input>>,
    options?: Options & CheckedChanges<Input, Set, Removed, Added> & { etag?: string },
  ): Promise<Doc<Fields>>;
  async patch(
    id: string,
    fields: Written<Partial<Input>>,
    { etag, setFields, removeFields, increments, ...options }: Options & PathChanges & { etag?: string } = {},
  ): Promise<Doc<Fields>> {
    const changes = { fields, setFields: this.dates.writeByPath(setFields), removeFields, increments };
    return this.write(
      { path: this.pathOf(id), ...changes, etag, mode: "WRITE_MODE_UPDATE" } as Partial<PutObjectRequest>,
      options,
    );
  }

  /**
   * Adds to numeric fields of an object that exists, in one atomic step: `increment(id, { stock: -1, "stats.sold": 1 })`.
   * A missing field counts as 0.
   */
  async increment(
    id: string,
    amounts: Increments<Fields>,
    { etag, ...options }: Options & { etag?: string } = {},
  ): Promise<Doc<Fields>> {
    if (!isPlain(amounts)) throw invalidField("amounts", "must be an object, such as { views: 1 }");
    const increments = amounts as Record<string, number>;
    return this.write({ path: this.pathOf(id), increments, etag, mode: "WRITE_MODE_UPDATE" }, options);
  }

  /**
   * Replaces the fields with what `change` makes of them. If someone else writes in between, it is
   * called again with theirs, so it should have no other effects.
   */
  async update(
    id: string,
    change: (fields: Fields) => Input | Promise<Input>,
    options: Options = {},
  ): Promise<Doc<Fields>> {
    for (let attempt = 1; ; attempt++) {
      const { fields, etag } = this.toDoc((await this.store.getObject({ path: this.pathOf(id) }, options)).object);
      const changed = await change(fields);
      // A function that forgot its `return` must not empty the object.
      if (!changed) throw new TypeError("the function given to update() must return the new fields");
      try {
        return await this.put(id, changed, { ...options, etag });
      } catch (error) {
        if (!hasReason(error, "ETAG_MISMATCH") || attempt === MAX_UPDATE_ATTEMPTS) throw error;
        await pause(backoffMs(attempt, error, UPDATE_BACKOFF), options.signal);
      }
    }
  }

  async delete(
    id: string,
    { etag, recursive, ...options }: Options & { etag?: string; recursive?: boolean } = {},
  ): Promise<void> {
    const writes = [{ delete: { path: this.pathOf(id), etag, recursive } }];
    await this.store.commit({ writes, requestId: crypto.randomUUID() }, options);
  }

  /** Yields the fields of other objects that refer to an object, which must exist. */
  async *referrers(id: string, options?: Options): AsyncGenerator<Referrer> {
    yield* paginate(this.store.listReferrers, { path: this.pathOf(id) }, "referrers", options);
  }

  /** Yields every match, fetching one result page at a time. */
  search<Given extends AnyFilter | undefined, Order extends string, Name extends string, Expand extends string = never>(
    query?: CheckedQuery<Fields, Given, Order, Name, Expand>,
    options?: Options,
  ): AsyncGenerator<Doc<Expanded<Fields, Expand>>>;
  async *search(query: Query = {}, options?: Options): AsyncGenerator<Doc<unknown>> {
    if (!this.canExist) return;
    const fetchPage = async (request: Query) => {
      const page = await this.store.search(request, options);
      return { docs: this.toDocs(page), nextPageToken: page.nextPageToken };
    };
    yield* paginate(fetchPage, this.scoped(query), "docs");
  }

  /** Returns one result page, for a list with a "next" link. The values chosen in `facets` narrow the filter. */
  page<
    Facet extends string = never,
    Given extends AnyFilter | undefined = AnyFilter,
    Order extends string = string,
    Name extends string = string,
    Expand extends string = never,
  >(
    query?: CheckedQuery<Fields, Given, Order, Name, Expand> & { facets?: CheckedChoices<Fields, Facet> },
    options?: Options,
  ): Promise<ResultPage<Expanded<Fields, Expand>, Facet>>;
  async page<Facet extends string>(
    { facets: choices, ...query }: Query & { facets?: Choices<Facet> } = {},
    options?: Options,
  ): Promise<ResultPage<unknown, Facet>> {
    const chosen = choices ?? ({} as Choices<Facet>);
    if (!this.canExist) {
      const none = Object.keys(chosen).map((field) => [field, []]);
      return { docs: [], nextPageToken: "", totalSize: query.count ? 0 : undefined, facets: Object.fromEntries(none) };
    }
    const { filter, ignoreDefaults } = query;
    const matching = { ignoreDefaults, query: query.query, queryMatch: await this.matchFor(query, chosen, options) };
    const [page, facets] = await Promise.all([
      this.store.search(
        this.scoped({ ...query, ...matching, filter: choices ? narrowed(filter, choices) : filter }),
        options,
      ),
      countFacets((request) => this.store.aggregate(this.scoped({ ...request, ...matching }), options), filter, chosen),
    ]);
    const { nextPageToken, totalSize, queryResult } = page;
    const outcome = queryResult && { partial: queryResult.partial, correctedQuery: queryResult.correctedQuery };
    return { docs: this.toDocs(page), nextPageToken, totalSize, facets, ...outcome };
  }

  count(): Promise<number>;
  count<Given extends AnyFilter | undefined>(
    filter: CheckedFilter<Fields, Given>,
    options?: Options & Counting,
  ): Promise<number>;
  async count(
    filter?: AnyFilter,
    { ignoreDefaults, query, queryMatch, ...options }: Options & Counting = {},
  ): Promise<number> {
    if (!this.canExist) return 0;
    return (await this.store.aggregate(this.scoped({ filter, ignoreDefaults, query, queryMatch }), options))
      .objectCount;
  }

  /**
   * Yields the changes to the collection's own objects, in order, with no gap or repeat across restarts of the server.
   * `onStart` is called once the watch is listening, with the token of that moment.
   */
  async *watch({
    resumeToken: from,
    signal,
    onStart,
    ...others
  }: {
    resumeToken?: string;
    signal?: AbortSignal;
    onStart?(resumeToken: string): void;
  } = {}): AsyncGenerator<DocChange<Fields>> {
    checkOptions(others);
    const depth = this.path.split("/").length + 1;
    const options = { signal, retries: Number.POSITIVE_INFINITY };
    let announce = onStart;
    for await (const { change, resumeToken } of this.store.watch({ path: this.path, resumeToken: from }, options)) {
      announce?.(resumeToken);
      announce = undefined;
      if (change?.object.path.split("/").length !== depth) continue;
      const { id, path } = change.object;
      const common = { id, path, resumeToken, commitTime: change.commitTime };
      if (change.kind === "CHANGE_KIND_DELETED") yield { ...common, kind: "deleted" };
      else
        yield {
          ...common,
          kind: change.kind === "CHANGE_KIND_CREATED" ? "created" : "updated",
          doc: this.toDoc(change.object),
        };
    }
  }

  /**
   * A choice of facets must only narrow the matches. If it left no object with all of the words, the server would turn to
   * partial matches, which the facets did not count. So whether to do that is decided without the choices.
   */
  private async matchFor(
    { filter, ignoreDefaults, query, queryMatch }: Query,
    chosen: Choices<string>,
    options?: Options,
  ): Promise<QueryMatch | undefined> {
    const isDefault = !queryMatch || queryMatch === "QUERY_MATCH_UNSPECIFIED";
    if (!query || !isDefault || !Object.values(chosen).some((values) => values?.length)) return queryMatch;
    const { queryResult } = await this.store.aggregate(this.scoped({ filter, ignoreDefaults, query }), options);
    return queryResult?.partial ? queryMatch : "QUERY_MATCH_ALL";
  }

  private async write(
    request: Partial<Omit<PutObjectRequest, "fields">> & { fields?: unknown },
    options: Options,
  ): Promise<Doc<Fields>> {
    const { object } = await this.store.putObject(
      {
        ...request,
        fields: this.dates.write(request.fields as PutObjectRequest["fields"]),
        requestId: crypto.randomUUID(),
      },
      options,
    );
    return this.toDoc(object);
  }

  private scoped<Request extends { filter?: AnyFilter }>(request: Request): Request & { collection: string } {
    return { ...request, collection: this.path, filter: this.dates.filter(request.filter) };
  }

  private pathOf(id: string): string {
    if (isId(id)) return `${this.path}/${id}`;
    const wanted = `a string of 1 to ${MAX_ID_BYTES} bytes that is one part of a path`;
    throw invalidField("id", `must be ${wanted}, not ${typeof id === "string" ? JSON.stringify(id) : id}`);
  }

  private toDocs(response: Included & { objects: StoredObject[]; queryResult?: QueryResult }): Doc<unknown>[] {
    const docs = this.withTargets(response);
    const hits = response.queryResult?.hits;
    return hits?.length ? docs.map((doc, at) => ({ ...doc, highlights: hits[at]?.highlights })) : docs;
  }

  private withTargets(response: Included & { objects: StoredObject[] }): Doc<unknown>[] {
    if (!response.expansions.length) return response.objects.map((object) => this.toDoc(object));
    const fieldsOf = targetPlacer(response, (fields, at) => this.dates.read(fields, at));
    return response.objects.map((object) => ({ ...object, fields: fieldsOf(object) }) as Doc<unknown>);
  }

  private toDoc({ id, path, fields, etag, createTime, updateTime }: StoredObject): Doc<Fields> {
    return { path, id, fields: this.dates.read(fields), etag, createTime, updateTime } as Doc<Fields>;
  }
}
