import { hasReason, invalidField } from "../error.js";
import type {
  CollectionDefinition,
  ObjectStoreClient,
  PutObjectRequest,
  Referrer,
  StoredObject,
} from "../gen/plinth/v1/object_store.js";
import { checkOptions } from "../options.js";
import { type Options, paginate } from "../paginate.js";
import type { RetryOptions } from "../transport/connection.js";
import { type Backoff, backoffMs, pause } from "../transport/retries.js";
import { actingFor, type Visitor } from "./acting.js";
import type { DeclaredCollection, IfDeclared } from "./declared.js";
import { type Included, targetPlacer } from "./expand.js";
import { isPlain } from "./json.js";
import type { CheckedChanges, Increments, Query } from "./query.js";
import { type CollectionOptions, isMistyped, Reader } from "./reader.js";
import type { Written } from "./reference-types.js";
import type { Doc } from "./results.js";
import { EMPTY_SOURCE, type Source } from "./source.js";

const MAX_UPDATE_ATTEMPTS = 20;
const UPDATE_BACKOFF: Backoff = { initialMs: 5, maxMs: 1000, jitter: [0, 1] };
const MAX_ID_BYTES = 200;

/** This is the server's rule for an id. It also keeps an id that a visitor gave from reaching another object. */
const isId = (id: unknown): id is string =>
  typeof id === "string" &&
  !/^(\*|\.{0,2})$|[\p{Cc}\p{Cs}/]/u.test(id) &&
  new TextEncoder().encode(id).length <= MAX_ID_BYTES;

/** Changes to fields that are named by their paths, such as "stats.views". */
interface PathChanges {
  setFields?: Record<string, unknown>;
  removeFields?: readonly string[];
  increments?: Record<string, unknown>;
}

type DefineRequest = Parameters<ObjectStoreClient["defineCollection"]>[0];
type AccessRules = NonNullable<DefineRequest["rules"]>;
/** An access rule may be given as the text of its expression. */
type Definition = Omit<DefineRequest, "collection" | "rules"> & {
  rules?: { [Action in keyof AccessRules]?: AccessRules[Action] | string } | undefined;
};

export type DocChange<Fields> = { resumeToken: string; commitTime: Date } & (
  | { kind: "created" | "updated"; id: string; path: string; doc: Doc<Fields> }
  | { kind: "deleted"; id: string; path: string }
);

/**
 * A typed view of one collection, whose objects are read as `Fields` and written as `Input`. Every write has a request
 * id, so it is retried safely.
 */
export class Collection<
  Fields extends object,
  Input extends object = Fields,
  Path extends string = string,
> extends Reader<Fields, "objects"> {
  constructor(
    private readonly store: ObjectStoreClient<RetryOptions>,
    readonly path: string,
    options: CollectionOptions<Fields> = {},
    /** This is false beneath an id that no object can have. Reads then find nothing, and the server refuses writes. */
    private readonly canExist = true,
  ) {
    super(options);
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

  protected async fetchMany(
    ids: readonly string[],
    { expand, fields, ...options }: Options & Pick<Query, "expand" | "fields">,
  ): Promise<Doc<unknown>[]> {
    const paths = ids.filter((id) => this.canExist && (isId(id) || isMistyped(id))).map((id) => this.pathOf(id));
    return this.toDocs(await this.store.batchGetObjects({ paths, expand, fields }, options));
  }

  protected open<Given extends object>(given: Given): [Source, Given] {
    const scoped = <Request extends Query>(request: Request) => ({
      ...request,
      collection: this.path,
      filter: this.dates.filter(request.filter),
    });
    const source: Source = {
      search: async (query, options) => {
        const page = await this.store.search(scoped(query), options);
        return { ...page, docs: this.toDocs(page) };
      },
      aggregate: (request, options) => this.store.aggregate(scoped(request), options),
    };
    return [this.canExist ? source : EMPTY_SOURCE, given];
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

  private pathOf(id: string): string {
    if (isId(id)) return `${this.path}/${id}`;
    const wanted = `a string of 1 to ${MAX_ID_BYTES} bytes that is one part of a path`;
    throw invalidField("id", `must be ${wanted}, not ${typeof id === "string" ? JSON.stringify(id) : id}`);
  }

  private toDocs(response: Included & { objects: StoredObject[] }): Doc<unknown>[] {
    if (!response.expansions.length) return response.objects.map((object) => this.toDoc(object));
    const fieldsOf = targetPlacer(response, (fields, at) => this.dates.read(fields, at));
    return response.objects.map((object) => ({ ...object, fields: fieldsOf(object) }) as Doc<unknown>);
  }

  private toDoc({ id, path, fields, etag, createTime, updateTime }: StoredObject): Doc<Fields> {
    return { path, id, fields: this.dates.read(fields), etag, createTime, updateTime } as Doc<Fields>;
  }
}
