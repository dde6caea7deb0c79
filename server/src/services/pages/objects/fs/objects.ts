import { ObjectStoreDefinition, type StoredObject } from "#gen/object_store.js";
import { notFound } from "../../../../api/errors.js";
import { type Clip, fromJson, Handle, partsOf } from "../../run/clipboard.js";
import type { Render } from "../../run/render.js";
import { outside, trusted } from "../../text/text.js";
import { Readings } from "../look-ahead/readings.js";

/** Collection names and ids in turn; the last may be a field's name. */
export type Parts = readonly string[];

export { partsOf };
export const pathOf = (parts: Parts): string => `/${parts.join("/")}`;
export const isObject = (parts: Parts): boolean => parts.length % 2 === 0;
export const sizeOfObject = ({ path, fields }: StoredObject): number =>
  path.length + JSON.stringify(fields ?? {}).length;

/** The stored objects that one render has read. */
export class Objects {
  static of(render: Render): Objects {
    return render.once(Objects, () => new Objects(render));
  }

  readonly store;
  private readonly readings: Readings<StoredObject>;
  private readonly users = new Map<string, StoredObject>();
  /** Paths that this render has deleted, with all beneath them. */
  private readonly deleted = new Set<string>();

  private constructor(private readonly render: Render) {
    this.store = render.service(ObjectStoreDefinition);
    const load = async (paths: string[]) =>
      new Map((await this.store.batchGetObjects({ paths })).objects.map((object) => [object.path, object]));
    this.readings = new Readings(render, load, sizeOfObject);
  }

  async find(parts: Parts): Promise<StoredObject | undefined> {
    const path = pathOf(parts);
    if (this.isDeleted(parts)) return undefined;
    const pieces = parts.flatMap((part, at) => (at % 2 ? outside(part) : trusted(`/${part}/`)));
    return this.users.get(path) ?? this.readings.get(path, pieces);
  }

  async get(parts: Parts): Promise<StoredObject> {
    return (await this.find(parts)) ?? Promise.reject(notFound("object", pathOf(parts)));
  }

  /** A key that may not read the store still reads what the session shows of its user. */
  noteUser(user: StoredObject): void {
    if (!this.render.caller.scopes.has("objects:read")) this.users.set(user.path, user);
  }

  forgetUser(path: string): void {
    this.users.delete(path);
  }

  noteWritten(object: StoredObject): void {
    this.readings.set(object.path, object);
  }

  noteDeleted(parts: Parts): void {
    this.render.hold(pathOf(parts).length);
    this.deleted.add(pathOf(parts));
  }

  /** The newest that is known without asking. */
  known(parts: Parts, older: StoredObject | undefined): StoredObject | undefined {
    return this.isDeleted(parts) ? undefined : (this.readings.peek(pathOf(parts)) ?? older);
  }

  private isDeleted(parts: Parts): boolean {
    return this.deleted.size > 0 && parts.some((_, at) => this.deleted.has(pathOf(parts.slice(0, at + 1))));
  }
}

/** An object or a collection, on the clipboard. */
export class StoreHandle extends Handle {
  constructor(
    private readonly objects: Objects,
    readonly parts: Parts,
    private readonly object?: StoredObject,
  ) {
    super();
  }

  member(name: string): Clip | undefined {
    return memberOf(this.objects.known(this.parts, this.object), name);
  }
}

/** A user who is merely identified. `shown` has only the user type's identified_fields. */
export class IdentifiedUser extends StoreHandle {
  constructor(
    objects: Objects,
    readonly shown: StoredObject,
    /** Whether the tag that put it on the clipboard ran under automatic escaping. */
    readonly escapes: boolean,
  ) {
    super(objects, partsOf(shown.path));
  }

  override member(name: string): Clip | undefined {
    return memberOf(this.shown, name);
  }
}

function memberOf(object: StoredObject | undefined, name: string): Clip | undefined {
  const fields = object?.fields ?? {};
  return Object.hasOwn(fields, name) ? fromJson(fields[name]) : undefined;
}
