import { randomUUID } from "node:crypto";
import { Status } from "nice-grpc-common";
import { hasReason, PlinthError } from "../error.js";
import type {
  Filter,
  ObjectStoreClient,
  PutObjectRequest,
  SearchRequest,
  StoredObject,
  ValueCount,
} from "../gen/plinth/v1/object_store.js";
import { type Options, paginate } from "../iterate.js";
import { checkOptions } from "../options.js";
import type { Patience } from "../transport/line.js";
import { pause } from "../transport/retries.js";
import { type Choices, countFacets, narrowed } from "./facets.js";
import { reviveDates, toJson } from "./json.js";

const UPDATE_ATTEMPTS = 20;

/** A stored object, with fields of your type. They are not checked against it: a definition does that. */
export interface Doc<Fields> {
  id: string;
  path: string;
  fields: Fields;
  etag: string;
  createTime: Date;
  updateTime: Date;
}

export interface CollectionOptions<Fields> {
  /** The fields that are read as Dates; "address.since" for one inside another. Any Date is written as text. */
  dates?: readonly ((keyof Fields & string) | `${keyof Fields & string}.${string}`)[];
}

export type Query = Partial<Omit<SearchRequest, "collection">>;

export interface Page<Fields, Facet extends string = never> {
  docs: Doc<Fields>[];
  nextPageToken: string;
  /** With `count`. */
  totalSize: number | undefined;
  /** By field, how many objects hold each value, commonest first. */
  facets: Record<Facet, ValueCount[]>;
}

export type DocChange<Fields> = { resumeToken: string; commitTime: Date } & (
  | { kind: "created" | "updated"; id: string; path: string; doc: Doc<Fields> }
  | { kind: "deleted"; id: string; path: string }
);

/** Every write has a request id, so it is retried safely. */
export class Collection<Fields extends object> {
  private readonly datePaths: string[][];

  constructor(
    private readonly store: ObjectStoreClient<Patience>,
    readonly path: string,
    { dates = [], ...others }: CollectionOptions<Fields> = {},
  ) {
    checkOptions(others);
    this.datePaths = dates.map((name) => name.split("."));
  }

  /** A collection within one of this one's objects. */
  child<Inner extends object = Record<string, unknown>>(
    id: string,
    name: string,
    options?: CollectionOptions<Inner>,
  ): Collection<Inner> {
    return new Collection(this.store, `${this.pathOf(id)}/${name}`, options);
  }

  async get(id: string, options?: Options): Promise<Doc<Fields> | undefined> {
    return (await this.getMany([id], options))[0];
  }

  /** Those that exist, in the order asked for. */
  async getMany(ids: readonly string[], options?: Options): Promise<Doc<Fields>[]> {
    const { objects } = await this.store.batchGetObjects({ paths: ids.map((id) => this.pathOf(id)) }, options);
    return objects.map((object) => this.toDoc(object));
  }

  /** Fails if the id is taken. Without one, it is generated. */
  async create(fields: Fields, { id, ...options }: Options & { id?: string } = {}): Promise<Doc<Fields>> {
    return this.write(
      { path: id === undefined ? this.path : this.pathOf(id), fields, mode: "WRITE_MODE_CREATE" },
      options,
    );
  }

  /** Creates the object, or replaces all its fields. */
  async put(id: string, fields: Fields, { etag, ...options }: Options & { etag?: string } = {}): Promise<Doc<Fields>> {
    return this.write({ path: this.pathOf(id), fields, etag, mode: "WRITE_MODE_REPLACE" }, options);
  }

  /** Sets some fields of an object that exists. */
  async patch(
    id: string,
    fields: Partial<Fields>,
    { etag, ...options }: Options & { etag?: string } = {},
  ): Promise<Doc<Fields>> {
    return this.write({ path: this.pathOf(id), fields, etag, mode: "WRITE_MODE_UPDATE" }, options);
  }

  /**
   * Replaces the fields with what `change` makes of them. If someone else writes in between, it is
   * called again with theirs, so it should have no other effects.
   */
  async update(
    id: string,
    change: (fields: Fields) => Fields | Promise<Fields>,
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
        if (!hasReason(error, "ETAG_MISMATCH") || attempt === UPDATE_ATTEMPTS) throw error;
        await pause(Math.random() * Math.min(5 * 2 ** attempt, 1000), options.signal);
      }
    }
  }

  async delete(
    id: string,
    { etag, recursive, ...options }: Options & { etag?: string; recursive?: boolean } = {},
  ): Promise<void> {
    const value = { path: this.pathOf(id), etag, recursive };
    await this.store.commit({ writes: [{ kind: { $case: "delete", value } }], requestId: randomUUID() }, options);
  }

  /** Every match, fetched a page at a time. */
  async *search(query: Query = {}, options?: Options): AsyncGenerator<Doc<Fields>> {
    for await (const object of paginate(this.store.search, { ...query, collection: this.path }, "objects", options))
      yield this.toDoc(object);
  }

  /** One page, for a list with a "next" link. The values chosen in `facets` narrow the filter. */
  async page<Facet extends string = never>(
    { facets: choices, ...query }: Query & { facets?: Choices<Facet> } = {},
    options?: Options,
  ): Promise<Page<Fields, Facet>> {
    const common = { collection: this.path, filter: query.filter, ignoreDefaults: query.ignoreDefaults };
    const [{ objects, nextPageToken, totalSize }, facets] = await Promise.all([
      this.store.search(
        { ...query, ...common, filter: choices ? narrowed(query.filter, choices) : query.filter },
        options,
      ),
      countFacets(this.store, common, choices ?? ({} as Choices<Facet>), options),
    ]);
    return { docs: objects.map((object) => this.toDoc(object)), nextPageToken, totalSize, facets };
  }

  async count(filter?: Filter, options?: Options): Promise<number> {
    return (await this.store.aggregate({ collection: this.path, filter }, options)).objectCount;
  }

  /**
   * The changes to its own objects, in order, with no gap or repeat across restarts of the server.
   * `onStart` is called once it is listening, with the token of that moment.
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
      if (change?.object?.path.split("/").length !== depth) continue;
      const { id, path } = change.object;
      const common = { id, path, resumeToken, commitTime: change.commitTime as Date };
      if (change.kind === "CHANGE_KIND_DELETED") yield { ...common, kind: "deleted" };
      else
        yield {
          ...common,
          kind: change.kind === "CHANGE_KIND_CREATED" ? "created" : "updated",
          doc: this.toDoc(change.object),
        };
    }
  }

  private async write(request: Partial<PutObjectRequest>, options: Options): Promise<Doc<Fields>> {
    const { object } = await this.store.putObject(
      { ...request, fields: toJson(request.fields), requestId: randomUUID() },
      options,
    );
    return this.toDoc(object);
  }

  /** An id that a visitor gave must not reach another object. */
  private pathOf(id: string): string {
    if (typeof id === "string" && id && id !== "*" && !id.includes("/")) return `${this.path}/${id}`;
    const details = { reason: "ERROR_REASON_FIELD_INVALID", metadata: { field: "id" } } as const;
    throw new PlinthError(Status.INVALID_ARGUMENT, `id must be one part of a path, not ${JSON.stringify(id)}`, details);
  }

  private toDoc(object: StoredObject | undefined): Doc<Fields> {
    const fields = this.datePaths.reduce<unknown>(reviveDates, object?.fields ?? {});
    return { ...object, fields } as Doc<Fields>;
  }
}
