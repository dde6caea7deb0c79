import type { StoredObject } from "#gen/object_store.js";
import { notFound } from "../../../../api/errors.js";
import { reachesAll } from "../../../../api/key-paths.js";
import { type ClipboardValue, fromJson, Handle, partsOf } from "../../run/clipboard.js";
import type { Render } from "../../run/render.js";
import { outside, trusted } from "../../text/text.js";
import { ReadCache } from "../prefetch/read-cache.js";
import { VisitorStore } from "./visitor-store.js";

/** A path alternates between collection names and ids. Its last part may be a field's name. */
export type PathParts = readonly string[];

export { partsOf };
export const pathOf = (parts: PathParts): string => `/${parts.join("/")}`;
export const isObject = (parts: PathParts): boolean => parts.length % 2 === 0;
export const sizeOfObject = ({ path, fields }: StoredObject): number =>
  path.length + JSON.stringify(fields ?? {}).length;

/** Reads stored objects for one render, and caches them. */
export class ObjectCache {
  static of(render: Render): ObjectCache {
    return render.once(ObjectCache, () => new ObjectCache(render));
  }

  readonly store;
  private readonly cache: ReadCache<StoredObject>;
  private readonly users = new Map<string, StoredObject>();
  /** On a served page, what a session shows of its user stands in for an object that the rules hide. */
  private readonly shownUsers = new Map<string, StoredObject>();
  /** This render has deleted these paths, with everything beneath them. */
  private readonly deleted = new Set<string>();

  private constructor(private readonly render: Render) {
    this.store = new VisitorStore(render);
    const load = async (paths: string[]) =>
      new Map((await this.store.batchGetObjects({ paths })).objects.map((object) => [object.path, object]));
    this.cache = new ReadCache(render, load, sizeOfObject);
  }

  async find(parts: PathParts): Promise<StoredObject | undefined> {
    const path = pathOf(parts);
    if (this.isDeleted(parts)) return undefined;
    const pieces = parts.flatMap((part, at) => (at % 2 ? outside(part) : trusted(`/${part}/`)));
    return this.users.get(path) ?? (await this.cache.get(path, pieces)) ?? this.shownUsers.get(path);
  }

  async get(parts: PathParts): Promise<StoredObject> {
    return (await this.find(parts)) ?? Promise.reject(notFound("object", pathOf(parts)));
  }

  /** A caller that the store may not show the user to still reads what the session shows of them. */
  addUser(user: StoredObject): void {
    const { caller } = this.render;
    if (!caller.scopes.has("objects:read") || !reachesAll(caller, user.path) || caller.actingFor)
      this.users.set(user.path, user);
    else if (this.render.request.served) this.shownUsers.set(user.path, user);
  }

  removeUser(path: string): void {
    this.users.delete(path);
    this.shownUsers.delete(path);
  }

  /** After a login or a logout, a served page may read other objects than before. */
  forgetVisitor(): void {
    if (!this.render.request.served) return;
    this.store.forgetVisitor();
    this.cache.clear();
  }

  recordWritten(object: StoredObject): void {
    this.users.delete(object.path);
    this.cache.set(object.path, object);
  }

  recordDeleted(parts: PathParts): void {
    this.render.hold(pathOf(parts).length);
    this.deleted.add(pathOf(parts));
  }

  /** Returns the newest version of an object that is known without a call to the store. */
  known(parts: PathParts, older: StoredObject | undefined): StoredObject | undefined {
    return this.isDeleted(parts) ? undefined : (this.cache.peek(pathOf(parts)) ?? older);
  }

  private isDeleted(parts: PathParts): boolean {
    return this.deleted.size > 0 && parts.some((_, at) => this.deleted.has(pathOf(parts.slice(0, at + 1))));
  }
}

/** A `StoreHandle` stands for a stored object or a collection on the clipboard. */
export class StoreHandle extends Handle {
  constructor(
    private readonly objects: ObjectCache,
    readonly parts: PathParts,
    private readonly object?: StoredObject,
  ) {
    super();
  }

  member(name: string): ClipboardValue | undefined {
    return memberOf(this.objects.known(this.parts, this.object), name);
  }
}

/** This handle is for a user who is identified but not verified. `shown` has only the type's `identified_fields`. */
export class IdentifiedUser extends StoreHandle {
  constructor(
    objects: ObjectCache,
    readonly shown: StoredObject,
    /** This is true if the tag that put the user on the clipboard ran under automatic escaping. */
    readonly escapes: boolean,
  ) {
    super(objects, partsOf(shown.path));
  }

  override member(name: string): ClipboardValue | undefined {
    return memberOf(this.shown, name);
  }
}

function memberOf(object: StoredObject | undefined, name: string): ClipboardValue | undefined {
  const fields = object?.fields ?? {};
  return Object.hasOwn(fields, name) ? fromJson(fields[name]) : undefined;
}
