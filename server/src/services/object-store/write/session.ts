import { randomBytes, randomUUID } from "node:crypto";
import type { Caller } from "../../../api/caller.js";
import { invalidField, notFound } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Tx } from "../../../platform/db/database.js";
import type { Catalog } from "../definitions/catalog.js";
import { brokenRule, withDefaults, withStoredTimes } from "../definitions/rules.js";
import { type Fields, type ObjectRow, UNWRITTEN_ROOT } from "../objects.js";
import { Path } from "../paths.js";
import { loadObjects } from "../read.js";
import type { WriteContext } from "./context.js";
import { deleteTree } from "./delete-tree.js";
import { type ErrorLocator, withLocator } from "./error-locator.js";
import { expiryOf, flushObjects, type PendingChange, type PendingObject } from "./flush.js";

/** Lets another service guard and follow objects, inside the transaction of every write. */
export interface WriteHook {
  /** These have just been written. */
  saved(session: WriteSession, objects: SavedObject[]): Promise<void>;
  /** This, and all beneath it, is about to go. */
  deleting(session: WriteSession, path: Path): Promise<void>;
  /** `catalog` is about to replace the session's definitions. */
  redefining(session: WriteSession, catalog: Catalog): Promise<void>;
}

export type SavedObject = Pick<PendingObject, "path" | "row" | "stored" | "locate">;

/** Who writes. Without a caller it is the server itself, which no scope restrains. */
export interface Writer {
  siteId: number;
  signal: AbortSignal;
  caller?: Caller;
}

interface SaveOptions {
  locate?: ErrorLocator;
  times?: { create?: Date; update?: Date };
  /** The object is then stored as expired, and deleted with its parent. */
  allowExpiredParent?: boolean;
}

/**
 * The one way that objects are written. It holds its site's write lock, so what it has read stays true.
 * Saves are collected and reach the database together, at `flush`.
 */
export class WriteSession implements WriteContext {
  readonly tx: Tx;
  readonly siteId: number;
  readonly limits: Limits;
  readonly now: Date;
  lastChange: number;
  /** The paths beneath which this session has erased history. A request record must not bring their values back. */
  readonly erasedTrees = new Set<string>();
  /** By path. "exists" stands for a parent, whose fields are not needed, and "expired" for a row that is not live. */
  private known = new Map<string, ObjectRow | "exists" | "expired" | undefined>();
  private pending = new Map<string, PendingObject>();
  private changes: PendingChange[] = [];
  private writtenBytes = 0;

  constructor(
    context: WriteContext,
    public catalog: Catalog,
    public caller: Caller | undefined,
    /** Changes whenever the site's definitions do, or what a hook derives its rules from. */
    public rulesVersion: string,
    private readonly hooks: readonly WriteHook[],
  ) {
    ({ tx: this.tx, siteId: this.siteId, limits: this.limits, now: this.now, lastChange: this.lastChange } = context);
  }

  /** Reads objects, and whether their parents exist, in one query. */
  async preload(paths: Path[]): Promise<void> {
    const wanted = paths.filter(({ text }) => !this.known.has(text) || this.known.get(text) === "exists");
    if (!wanted.length) return;
    const parents = wanted.map((path) => path.up.up).filter(({ text, isRoot }) => !isRoot && !this.known.has(text));
    const found = await loadObjects(this.tx, this.siteId, wanted, this.limits, {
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

  async get(path: Path): Promise<ObjectRow | undefined> {
    await this.preload([path]);
    const row = this.known.get(path.text);
    return typeof row === "object" ? row : undefined;
  }

  /** Gives an object these fields and no others. The times are the present unless given. */
  async save(
    path: Path,
    fields: Fields,
    { locate, times = {}, allowExpiredParent = false }: SaveOptions = {},
  ): Promise<ObjectRow> {
    const before = await this.get(path);
    const parent = path.up.up;
    if (!before && !(await this.exists(parent, allowExpiredParent))) throw notFound("parent object", parent.text);
    if (this.known.get(path.text) === "expired") await this.deleteExpired(path);
    const created = before && before !== UNWRITTEN_ROOT ? before.create_time : this.now;
    const definition = this.catalog.covering(path.up);
    const row = {
      path: path.text,
      fields: withStoredTimes(withDefaults(fields, definition), definition, before?.fields),
      etag: newEtag(),
      create_time: times.create ?? created,
      update_time: times.update ?? this.now,
    };
    this.writtenBytes += this.stage(path, row, before, locate, { isChange: true, isIndexed: true });
    checkLimit(this.limits, "batch_bytes", this.writtenBytes, "the size of the objects written");
    return row;
  }

  /** Checks and indexes a stored object under a new definition. Only a default that it lacks changes it. */
  revalidate(stored: ObjectRow, locate: ErrorLocator): void {
    const path = Path.trusted(stored.path);
    const fields = withDefaults(stored.fields, this.catalog.covering(path.up));
    const isChange = fields !== stored.fields;
    const row = isChange ? { ...stored, fields, etag: newEtag(), update_time: this.now } : stored;
    withLocator(locate, () => this.stage(path, row, stored, locate, { isChange, isIndexed: false }));
  }

  /** Deletes an object that exists, and with `recursive` all beneath it. */
  async delete(path: Path, recursive: boolean): Promise<void> {
    await this.flush();
    await this.deleteStored(path, recursive);
  }

  async flush(): Promise<void> {
    if (!this.pending.size) return;
    const { pending, changes } = this;
    this.pending = new Map();
    this.changes = [];
    const objects = [...pending.values()];
    await flushObjects(this, objects, changes);
    this.lastChange += changes.length;
    for (const hook of this.hooks) await hook.saved(this, objects);
    // The unique values of an object that has just expired are free now, so a later write must not revive it.
    if (objects.some((object) => (expiryOf(object) ?? Infinity) <= this.now)) this.known = new Map();
  }

  /** After a flush, lets go of the objects read and written so far. */
  clearCache(): void {
    this.known = new Map();
    this.writtenBytes = 0;
  }

  async switchCatalog(catalog: Catalog): Promise<void> {
    for (const hook of this.hooks) await hook.redefining(this, catalog);
    this.catalog = catalog;
    await this.announceNewRules();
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

  private async exists(path: Path, allowExpired: boolean): Promise<boolean> {
    if (path.isRoot) return true;
    if (!this.known.has(path.text)) await this.preload([path]);
    const state = this.known.get(path.text);
    return state === "expired" ? allowExpired : Boolean(state);
  }

  /** Clears the way for a new object at the path. The deletion is the server's own, whatever the caller may delete. */
  private async deleteExpired(path: Path): Promise<void> {
    const { caller } = this;
    this.caller = undefined;
    try {
      await this.deleteStored(path, true);
    } finally {
      this.caller = caller;
    }
  }

  private async deleteStored(path: Path, recursive: boolean): Promise<void> {
    for (const hook of this.hooks) await hook.deleting(this, path);
    this.lastChange += await deleteTree(this, path, recursive);
    for (const text of this.known.keys()) if (text.startsWith(path.prefix)) this.known.set(text, undefined);
    this.known.set(path.text, undefined);
  }

  /** Returns the object's size. `isIndexed` is whether the index entries of `before` are in the database. */
  private stage(
    path: Path,
    row: ObjectRow,
    before: ObjectRow | undefined,
    locate: ErrorLocator | undefined,
    flags: { isChange: boolean; isIndexed: boolean },
  ): number {
    const definition = this.catalog.covering(path.up);
    const broken = brokenRule(row, definition);
    if (broken) throw invalidField(`fields.${broken.name}`, broken.problem);
    const json = JSON.stringify(row.fields);
    const size = Buffer.byteLength(json);
    if (flags.isChange) checkLimit(this.limits, "object_bytes", size, "the size of the object as JSON");

    const earlier = this.pending.get(path.text);
    const stored = earlier ? earlier.stored : before;
    // Moved to the end, so that of two writes with one unique value the later one is refused.
    this.pending.delete(path.text);
    this.pending.set(path.text, { path, row, json, size, definition, stored, isIndexed: flags.isIndexed, locate });
    if (flags.isChange) this.changes.push({ row, json, size, created: !before });
    this.known.set(path.text, row);
    return size;
  }
}

const newEtag = () => randomBytes(9).toString("base64url");
