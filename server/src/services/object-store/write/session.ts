// The write path. Every change to an object, from any service, takes these steps.
//
// 1. Check. Before any transaction, commit.ts or import.ts turns the request into `CheckedWrite`s.
// 2. Lock. `Store.write` queues the site's writers in memory, begins a transaction and locks the site's row of
//    `store_state`. That one lock numbers the changes in commit order, and makes etags, unique values, subtree deletes
//    and new definitions exact. Its price is one write transaction at a time for each site.
// 3. Stage. The writes run against a `WriteSession`. `get` reads through the session's cache, so it sees earlier
//    writes. `save` applies the definition's defaults and rules, and stages the object and its change in memory.
// 4. Flush. flush.ts stores the staged objects with their changes, index entries and searchable texts, and checks
//    unique values. The `saved` hooks then run. A session flushes before a deletion, which is never staged, and when
//    its work ends. When a request ends, its references are checked and `on_delete` is applied (references/pending.ts).
// 5. Commit. The feed is then notified. Any error rolls back the whole session.
//
// A request with an id also leaves an idempotency record in the same transaction (request-records.ts). Small requests
// that wait for the lock together share one session, and so one flush and one commit (group-commit.ts).
import { randomBytes, randomUUID } from "node:crypto";
import type { Caller } from "../../../api/caller.js";
import { notFound } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Tx } from "../../../platform/db/database.js";
import { checkDependentRules } from "../access/check.js";
import { previousValues, previousValuesSql } from "../access/previous-values.js";
import type { Catalog } from "../definitions/catalog.js";
import { withDefaults, withStoredTimes } from "../definitions/defaults.js";
import type { FieldUse } from "../definitions/field-uses.js";
import { type Rename, withRenames } from "../definitions/renames.js";
import { checkFields } from "../definitions/rules.js";
import { type Fields, type ObjectRow, UNWRITTEN_ROOT } from "../objects.js";
import { Path } from "../paths.js";
import { loadObjects } from "../read.js";
import { linksOf, SiteLinks } from "../references/links.js";
import { applyOnDelete, targetsWithin } from "../references/on-delete.js";
import { PendingReferences, type StagedReferrer } from "../references/pending.js";
import type { ReferenceSession } from "../references/session.js";
import type { WriteContext } from "./context.js";
import { deleteTree, deleteTrees } from "./delete-tree.js";
import { type ErrorLocator, withLocator } from "./error-locator.js";
import { changesUniqueValues, expiryOf, flushObjects, type PendingChange, type PendingObject } from "./flush.js";

/** Lets another service guard and follow objects, inside the transaction of every write. */
export interface WriteHook {
  /** Is called after a flush for each request in turn, with its objects, and with its caller as `session.caller`. */
  saved?(session: WriteSession, objects: SavedObject[]): Promise<void>;
  /** Is called before an object and everything beneath it is deleted. */
  deleting?(session: WriteSession, path: Path): Promise<void>;
  /** Is called before `catalog` replaces the session's definitions. */
  redefining?(session: WriteSession, catalog: Catalog): Promise<void>;
  /** Is called when the site's search terms are derived again, for the service that keeps versioned collections. */
  rebuilding?(session: WriteSession): Promise<void>;
  /** Returns the fields that the service's settings name, which a new definition must neither move nor forbid. */
  fieldsUsed?(session: WriteSession): Promise<FieldUse[]>;
}

export type SavedObject = Pick<PendingObject, "path" | "row" | "stored" | "locate">;

/** Says on whose behalf a write is made. Without a caller, the server itself writes, and no scope is checked. */
export interface Writer {
  siteId: number;
  signal?: AbortSignal;
  caller?: Caller;
}

interface SaveOptions {
  locate?: ErrorLocator;
  times?: { create?: Date; update?: Date };
  /** Lets the object be stored beneath an expired parent. It then counts as expired, and is deleted with the parent. */
  allowExpiredParent?: boolean;
}

/** A group of requests reads at most this many bytes of objects, and writes at most as many. */
export const MAX_GROUP_BYTES = 256 * 1024;

/** `stageInGroup` throws this for a request that cannot be part of the group. */
export class DoesNotFitGroup extends Error {}

/** What one request has staged. */
interface StagedRequest {
  caller: Caller | undefined;
  objects: PendingObject[];
  afterSave: (() => Promise<void>)[];
}

/** A session holds its site's write lock, so what it has read stays true. */
export class WriteSession implements ReferenceSession {
  readonly siteId: number;
  readonly limits: Limits;
  readonly now: Date;
  lastChange: number;
  readonly searchIndex: WriteContext["searchIndex"];
  /** The paths beneath which this session has erased history. A request record must not bring their values back. */
  readonly erasedTrees = new Set<string>();
  /** The server has made up the ids of these paths, so no caller chose them. */
  readonly generatedPaths = new Set<string>();
  readonly references: PendingReferences = new PendingReferences(this);
  /** Caches objects by path. "exists" marks a parent whose fields were not read, and "expired" a row that is not live. */
  private known = new Map<string, ObjectRow | "exists" | "expired" | undefined>();
  private pending = new Map<string, PendingObject>();
  private changes: PendingChange[] = [];
  private afterSave: StagedRequest["afterSave"] = [];
  /** These are the earlier requests of a group. `pending` and `afterSave` belong to the current one. */
  private staged: StagedRequest[] = [];
  private isStagingInGroup = false;
  private writtenBytes = 0;
  private readonly transaction: Tx;

  constructor(
    context: Omit<WriteContext, "catalog" | "erasedTrees">,
    public catalog: Catalog,
    public caller: Caller | undefined,
    /** This version changes whenever the site's definitions do, or anything that a hook derives its rules from. */
    public rulesVersion: string,
    private readonly hooks: readonly WriteHook[],
    readonly signal: AbortSignal | undefined,
  ) {
    ({ siteId: this.siteId, limits: this.limits, now: this.now, lastChange: this.lastChange } = context);
    this.transaction = context.tx;
    this.searchIndex = context.searchIndex;
  }

  /** A request of a group runs no statement while it is staged, as that could not be undone for it alone. */
  get tx(): Tx {
    if (this.isStagingInGroup) throw new DoesNotFitGroup();
    return this.transaction;
  }

  /** The number that the last staged change will get. */
  get lastStagedChange(): number {
    return this.lastChange + this.changes.length;
  }

  /** Tells whether the current request has staged an object that has expired already. */
  get hasStagedExpired(): boolean {
    return [...this.pending.values()].some((object) => this.hasExpired(object));
  }

  /** Reads objects, and whether their parents exist, in one query. */
  async preload(paths: Path[], limits = this.limits): Promise<void> {
    const wanted = paths.filter(({ text }) => !this.known.has(text) || this.known.get(text) === "exists");
    const parents = paths
      .filter(({ text }) => !this.known.get(text))
      .map((path) => path.up.up)
      .filter(({ text, isRoot }) => !isRoot && !this.known.has(text));
    if (!wanted.length && !parents.length) return;
    const found = await loadObjects(this.tx, this.siteId, wanted, limits, {
      withoutFields: parents,
      now: this.now,
    });
    for (const { text } of parents) {
      const row = found.get(text);
      this.known.set(text, typeof row === "object" ? "exists" : row);
    }
    for (const { text, isRoot } of wanted)
      this.known.set(text, found.get(text) ?? (isRoot ? UNWRITTEN_ROOT : undefined));
  }

  /**
   * Returns the transaction for a statement that only reads objects of these collections, which even a request of a
   * group may run. If some of those objects are staged, it flushes first.
   */
  async readerOf(collections: Path[]): Promise<Tx> {
    const isRead = ({ path }: PendingObject) => collections.some((collection) => collection.covers(path.up));
    if ([...this.pending.values()].some(isRead) || this.staged.some(({ objects }) => objects.some(isRead)))
      await this.flush();
    return this.transaction;
  }

  /** Reads in one query whether objects exist, without their fields. */
  async preloadExistence(paths: Path[]): Promise<void> {
    const wanted = paths.filter(({ text }) => !this.known.has(text));
    if (!wanted.length) return;
    const found = await loadObjects(this.tx, this.siteId, [], this.limits, { withoutFields: wanted, now: this.now });
    for (const { text } of wanted) {
      const row = found.get(text);
      this.known.set(text, typeof row === "object" ? "exists" : row);
    }
  }

  /** Notes a path whose id the server has just made up. No object can be there yet, which saves a read. */
  noteGenerated({ text }: Path): void {
    this.generatedPaths.add(text);
    if (!this.known.has(text)) this.known.set(text, undefined);
  }

  async get(path: Path): Promise<ObjectRow | undefined> {
    await this.preload([path]);
    const row = this.known.get(path.text);
    return typeof row === "object" ? row : undefined;
  }

  /** Stages an object with exactly these fields. Its times default to the session's `now`. */
  async save(
    path: Path,
    fields: Fields,
    { locate, times = {}, allowExpiredParent = false }: SaveOptions = {},
  ): Promise<ObjectRow> {
    const before = await this.get(path);
    if (this.known.get(path.text) === "expired") await this.deleteExpired(path);
    const parent = path.up.up;
    if (!before && !(await this.exists(parent, allowExpiredParent))) throw notFound("parent object", parent.text);
    const created = before && before !== UNWRITTEN_ROOT ? before.create_time : this.now;
    const definition = this.catalog.covering(path.up);
    const row = {
      path: path.text,
      fields: withStoredTimes(withDefaults(fields, definition, this.limits), definition, before?.fields),
      etag: newEtag(),
      create_time: times.create ?? created,
      update_time: times.update ?? this.now,
    };
    try {
      this.writtenBytes += this.stage(path, row, before, locate, { isChange: true, isIndexed: true });
    } catch (error) {
      // An import's targets may come in a later request.
      if (!definition || allowExpiredParent) throw error;
      throw await this.references.withDangling(error, { path, definition, fields: row.fields, before: before?.fields });
    }
    this.noteLinks(path, { before: before?.fields, locate, allowsExpired: allowExpiredParent });
    if (this.isStagingInGroup) this.checkFitsGroup(path, before);
    checkLimit(this.limits, "batch_bytes", this.writtenBytes, "the size of the objects written");
    return row;
  }

  /** Stages an object from which `on_delete` has taken ids. No rule or limit may refuse that, or an expiry would stick. */
  saveUnlinked(before: ObjectRow, fields: Fields): void {
    const row = { ...before, fields, etag: newEtag(), update_time: this.now };
    this.stage(Path.trusted(row.path), row, before, undefined, { isChange: true, isIndexed: true, isTrusted: true });
  }

  /** Runs `work` once the objects that the request has staged are stored, and the hooks have accepted them. */
  onSaved(work: () => Promise<void>): void {
    this.afterSave.push(work);
  }

  /**
   * Stages one request of a group, whose objects must have been preloaded, and returns the objects that it staged. If
   * `work` throws, the session is as it was before.
   */
  async stageInGroup(caller: Caller | undefined, work: () => Promise<void>): Promise<PendingObject[]> {
    const checkpoint = { changes: this.changes.length, bytes: this.writtenBytes };
    this.caller = caller;
    this.isStagingInGroup = true;
    try {
      await work();
      return this.endRequest().objects;
    } catch (error) {
      for (const { path, stored } of this.pending.values()) this.known.set(path.text, stored);
      this.pending = new Map();
      this.afterSave = [];
      this.references.discard();
      this.changes.length = checkpoint.changes;
      this.writtenBytes = checkpoint.bytes;
      throw error;
    } finally {
      this.isStagingInGroup = false;
    }
  }

  /** Checks and indexes a stored object under a new definition. It changes it only by `renames` and missing defaults. */
  revalidate(stored: ObjectRow, renames: Rename[], locate: ErrorLocator): void {
    const path = Path.trusted(stored.path);
    const definition = this.catalog.covering(path.up);
    const fields = withLocator(locate, () =>
      withDefaults(withRenames(stored.fields, renames), definition, this.limits),
    );
    const isChange = fields !== stored.fields;
    const row = isChange ? { ...stored, fields, etag: newEtag(), update_time: this.now } : stored;
    withLocator(locate, () => this.stage(path, row, stored, locate, { isChange, isIndexed: false }));
    this.noteLinks(path, { before: undefined, locate, allowsExpired: true });
  }

  /** Deletes an existing object and, with `recursive`, everything beneath it. */
  async delete(path: Path, recursive: boolean): Promise<void> {
    await this.flush();
    await this.references.noteDeleting(path);
    await this.deleteStored(path, recursive);
  }

  /** Deletes the subtrees that a cascade has reached, of which none lies in another. Nothing may be staged. */
  async deleteTrees(paths: Path[]): Promise<void> {
    if (!paths.length) return;
    for (const path of paths) for (const hook of this.hooks) await hook.deleting?.(this, path);
    const erased = paths.filter(({ text }) => this.erasedTrees.has(text));
    const others = paths.filter(({ text }) => !this.erasedTrees.has(text));
    await deleteTrees(this, erased);
    await deleteTrees(this, others, previousValuesSql(this));
    this.known = new Map();
  }

  /**
   * Deletes the expired objects at preloaded paths that a request is about to reuse. Their `on_delete` must act before
   * the request stages a reference that is meant for the new object.
   */
  async vacate(paths: Path[]): Promise<void> {
    if (!SiteLinks.of(this.catalog).toObjects.length) return;
    const expired = paths.filter(({ text }) => this.known.get(text) === "expired");
    for (const path of expired) await this.deleteExpired(path);
    if (expired.length) await this.preload(paths);
  }

  async flush(): Promise<void> {
    if (this.isStagingInGroup) throw new DoesNotFitGroup();
    this.endRequest();
    const { staged, changes } = this;
    this.staged = [];
    this.changes = [];
    const objects = lastVersions(staged.flatMap((request) => request.objects));
    await flushObjects(this, objects, changes);
    // The current request is the last, so the session ends up with its caller again.
    for (const request of staged) {
      this.caller = request.caller;
      if (request.objects.length) for (const hook of this.hooks) await hook.saved?.(this, request.objects);
      for (const work of request.afterSave) await work();
    }
    // The unique values of an object that has just expired are free now, so a later write must not revive it.
    if (objects.some((object) => this.hasExpired(object))) this.known = new Map();
  }

  /** Frees the cached objects and resets the `batch_bytes` count. Call it only after a flush. */
  clearCache(): void {
    this.known = new Map();
    this.writtenBytes = 0;
  }

  async switchCatalog(catalog: Catalog): Promise<void> {
    checkDependentRules(this.catalog, catalog, this.limits);
    for (const hook of this.hooks) await hook.redefining?.(this, catalog);
    this.catalog = catalog;
    await this.announceNewRules();
  }

  /** Lets other services derive their rows again. */
  async rebuildServices(): Promise<void> {
    for (const hook of this.hooks) await hook.rebuilding?.(this);
  }

  /** Returns the fields that other services' settings name. */
  async fieldsUsedByServices(): Promise<FieldUse[]> {
    const uses: FieldUse[] = [];
    for (const hook of this.hooks) uses.push(...((await hook.fieldsUsed?.(this)) ?? []));
    return uses;
  }

  /** Makes every replica's next write read its rules again. */
  async announceNewRules(): Promise<void> {
    this.rulesVersion = randomUUID();
    await this.tx
      .updateTable("store_state")
      .set({ definitions_version: this.rulesVersion })
      .where("site_id", "=", this.siteId)
      .execute();
  }

  private endRequest(): StagedRequest {
    const request = { caller: this.caller, objects: [...this.pending.values()], afterSave: this.afterSave };
    this.staged.push(request);
    this.pending = new Map();
    this.afterSave = [];
    return request;
  }

  /**
   * A flush checks unique values in the group's final state. That equals a check after each request only if no request
   * frees a value, by changing it or by making its object expire.
   */
  private checkFitsGroup(path: Path, before: ObjectRow | undefined): void {
    const object = this.pending.get(path.text) as PendingObject;
    const freesValues = this.hasExpired(object) || (before && changesUniqueValues(object, before));
    if (freesValues || this.writtenBytes > Math.min(MAX_GROUP_BYTES, this.limits.batch_bytes))
      throw new DoesNotFitGroup();
  }

  private hasExpired(object: PendingObject): boolean {
    return (expiryOf(object) ?? Infinity) <= this.now;
  }

  async exists(path: Path, allowExpired: boolean): Promise<boolean> {
    if (path.isRoot) return true;
    if (!this.known.has(path.text)) await this.preload([path]);
    const state = this.known.get(path.text);
    return state === "expired" ? allowExpired : Boolean(state);
  }

  /** Deletes an expired object whose path is reused. The server deletes it, so the caller's scopes do not matter. */
  private async deleteExpired(path: Path): Promise<void> {
    const targets = await targetsWithin(this, path);
    if (targets.length) await this.flush();
    const { caller } = this;
    this.caller = undefined;
    try {
      await this.deleteStored(path, true);
      if (targets.length) await applyOnDelete(this, targets);
    } finally {
      this.caller = caller;
    }
  }

  private async deleteStored(path: Path, recursive: boolean): Promise<void> {
    for (const hook of this.hooks) await hook.deleting?.(this, path);
    await deleteTree(this, path, recursive, this.erasedTrees.has(path.text) ? undefined : previousValuesSql(this));
    for (const text of this.known.keys()) if (text.startsWith(path.prefix)) this.known.set(text, undefined);
    this.known.set(path.text, undefined);
  }

  private noteLinks(path: Path, more: Pick<StagedReferrer, "before" | "locate" | "allowsExpired">): void {
    const { definition, row } = this.pending.get(path.text) as PendingObject;
    if (definition && linksOf(definition).length)
      this.references.noteStaged({ path, definition, fields: row.fields, ...more });
  }

  /** Validates and stages a row, and returns its size. `isIndexed` says whether `before` has its index entries stored. */
  private stage(
    path: Path,
    row: ObjectRow,
    before: ObjectRow | undefined,
    locate: ErrorLocator | undefined,
    flags: { isChange: boolean; isIndexed: boolean; isTrusted?: boolean },
  ): number {
    const definition = this.catalog.covering(path.up);
    if (!flags.isTrusted) checkFields(row.fields, definition, "fields.");
    const json = JSON.stringify(row.fields);
    const size = Buffer.byteLength(json);
    if (flags.isChange && !flags.isTrusted)
      checkLimit(this.limits, "object_bytes", size, "the size of the object as JSON");

    const earlier = this.pending.get(path.text);
    const stored = earlier ? earlier.stored : before;
    // The object moves to the end, so that of two writes with one unique value the later one is refused.
    this.pending.delete(path.text);
    this.pending.set(path.text, { path, row, json, size, definition, stored, isIndexed: flags.isIndexed, locate });
    const previous = before && previousValues(path, before.fields, this);
    if (flags.isChange) this.changes.push({ row, json, size, created: !before, previous });
    this.known.set(path.text, row);
    return size;
  }
}

/** Returns the last version of each object, as a replacement of the version that is in the database. */
function lastVersions(objects: PendingObject[]): PendingObject[] {
  const last = new Map<string, PendingObject>();
  for (const object of objects) {
    const earlier = last.get(object.path.text);
    last.set(object.path.text, earlier ? { ...object, stored: earlier.stored } : object);
  }
  return [...last.values()];
}

const newEtag = () => randomBytes(9).toString("base64url");
