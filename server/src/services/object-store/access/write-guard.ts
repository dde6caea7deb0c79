// Checks each write of a call against the key's paths, the definition's rules and its `owner_field`.
//
// A write sees a hidden object as missing, so only an object that the caller may read can be updated or deleted. Etags,
// increments and merges therefore never touch values that the caller could not get anyway.
import { sql } from "kysely";
import type { StoredObject } from "#gen/object_store.js";
import { usersOf } from "../../../api/caller.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import { requirePath } from "../../../api/key-paths.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import { withDefaults } from "../definitions/defaults.js";
import { isLive } from "../expiry.js";
import { member } from "../field-names.js";
import type { Fields, ObjectRow } from "../objects.js";
import { beneath } from "../path-sql.js";
import { Path } from "../paths.js";
import { expiryOf } from "../write/flush.js";
import type { WriteSession } from "../write/session.js";
import { Access } from "./access.js";
import { passes, passesHop, type Version } from "./evaluate.js";
import { type Action, ownerTypeOf } from "./policy.js";
import { hopsIn } from "./predicates.js";

interface SaveCheck {
  /** This is what `find` returned. */
  before: ObjectRow | undefined;
  /** The write gives all of the fields, so it may leave out the owner. */
  replaces: boolean;
  times?: { create?: Date; update?: Date };
}

/** Guards one write by the session's current caller. */
export class WriteGuard {
  /** This is set if the call acts for a user, so that rules apply. */
  private readonly access: Access | undefined;

  constructor(
    private readonly session: WriteSession,
    private readonly path: Path,
  ) {
    const { caller, catalog, limits } = session;
    if (caller) requirePath(caller, path.text, "writing");
    this.access = caller?.actingFor && new Access(caller, catalog, limits);
  }

  /** Returns the object, unless it is missing or hidden. */
  async find(): Promise<ObjectRow | undefined> {
    const row = await this.session.get(this.path);
    return row && (await this.allows("read", row)) ? row : undefined;
  }

  async require(action: Action, version: Version): Promise<void> {
    if (!(await this.allows(action, version))) throw this.refusal(action);
  }

  /** Checks the version that a create or an update would store, and returns its fields with the owner set. */
  async checkSave(given: Fields, { before, replaces, times }: SaveCheck): Promise<Fields> {
    const fields = this.withOwner(given, before, replaces);
    if (!this.access) return fields;
    if (times?.create || times?.update)
      throw invalidField(
        times.create ? "create_time" : "update_time",
        "cannot be set by a call that acts for a visitor",
      );
    const { catalog, now } = this.session;
    const definition = catalog.covering(this.path.up);
    const after = {
      path: this.path.text,
      fields: withDefaults(fields, definition),
      etag: "",
      create_time: before?.create_time ?? now,
      update_time: now,
    };
    await this.require(before ? "update" : "create", after);
    if (before && !this.access.isOpen(this.path)) this.checkSelfService(before.fields, after.fields);
    // An object that expires is deleted with all beneath it, so bringing that time forward needs the right to delete.
    const expiry = (row: ObjectRow) => expiryOf({ row, definition })?.getTime() ?? Infinity;
    if (before && expiry(after) < expiry(before)) {
      await this.require("delete", before);
      await this.checkDescendants();
    }
    return fields;
  }

  /** Tells whether a hidden object is in the way of a create. Ask only after `checkSave`, as the answer cannot be hidden. */
  async isTaken(before: ObjectRow | undefined): Promise<boolean> {
    return Boolean(this.access && !before && (await this.session.get(this.path)));
  }

  /** A deletion must not take along an object that the caller could not delete by itself. */
  async checkDescendants(): Promise<void> {
    const { access, session, path } = this;
    if (!access) return;
    await session.flush();
    const { rows } = await sql`select from objects o
      where site_id = ${session.siteId} and ${beneath("o", sql`${path.prefix}::text`)} and ${INTERRUPTIBLE} and ${isLive("o", session.siteId)}
        and (${access.sql("read", path, "o")} and ${access.sql("delete", path, "o")}) is not true limit 1`.execute(
      session.tx,
    );
    if (rows.length) throw this.refusal("delete", "all that is beneath ");
  }

  /** Empties the fields of a write's result if the caller may not read that version. */
  async visiblePart(object: StoredObject): Promise<StoredObject> {
    if (!this.access || !object.etag) return object;
    const { path, fields = {} } = object;
    return (await this.allows("read", { path, fields })) ? object : { ...object, fields: {} };
  }

  refusal(action: Action, part = ""): PlinthError {
    const who = this.session.caller?.actingFor?.user ? "this user" : "a visitor who is not logged in";
    const { text } = this.path;
    return new PlinthError("ACCESS_DENIED", `no rule lets ${who} ${action} ${part}${quote(text)}`, {
      name: text,
      action,
    });
  }

  private checkSelfService(before: Fields, after: Fields): void {
    const user = usersOf(this.session.caller?.actingFor).find(({ path }) => path === this.path.text);
    if (!user) return;
    const isChanged = (name: string) =>
      Object.hasOwn(before, name) !== Object.hasOwn(after, name) ||
      canonicalJson(member(before, name)) !== canonicalJson(member(after, name));
    const name = Object.keys({ ...before, ...after }).find(
      (one) => !user.selfServiceFields.includes(one) && isChanged(one),
    );
    if (name === undefined) return;
    const message = `users can change only their type's self_service_fields, and their address and login names only by UpdateProfile, so they cannot change ${quote(name)} here`;
    throw new PlinthError("SCOPE_MISSING", message, { scope: "identity:admin" });
  }

  private allows(action: Action, version: Version): boolean | Promise<boolean> {
    const { access, session } = this;
    if (!access) return true;
    return passes(access.allowed(action, this.path.up), version, async (hop) => {
      const tx = await session.readerOf(hopsIn(hop).map(({ collection }) => collection));
      return passesHop(tx, session.siteId, hop, version);
    });
  }

  private withOwner(fields: Fields, before: ObjectRow | undefined, replaces: boolean): Fields {
    const definition = this.session.catalog.covering(this.path.up);
    const name = definition?.ownerName;
    if (name === undefined || !definition) return fields;
    const given = member(fields, name) ?? null;
    if (!before) {
      const user = this.access?.userOfType(ownerTypeOf(definition));
      return given === null && user ? { ...fields, [name]: user.id } : fields;
    }
    const owner = member(before.fields, name) ?? null;
    // The key itself can give an owner to an object that has none, such as one that is older than the definition.
    if (canonicalJson(given) === canonicalJson(owner) || (owner === null && !this.access)) return fields;
    if (replaces && !Object.hasOwn(fields, name)) return { ...fields, [name]: owner };
    throw invalidField(`fields.${name}`, "names the object's owner, and cannot change");
  }
}

/** Applies today's rules to the recorded results of a request that is repeated. */
export function visibleResults(
  session: WriteSession,
  objects: StoredObject[],
): Promise<StoredObject[]> | StoredObject[] {
  if (!session.caller?.actingFor) return objects;
  return mapSeries(objects, (object) => new WriteGuard(session, Path.trusted(object.path)).visiblePart(object));
}
