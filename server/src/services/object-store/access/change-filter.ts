// Decides what a watcher sees of each change. An object that enters the watcher's reach is reported as created, and one
// that leaves it as deleted.
//
// When the rules change, or the user's fields that they name, any object may have entered or left. A stream and its
// tokens are therefore bound to a digest of both, its view, and expire when that changes.
import type { ChangeKind } from "#gen/object_store.js";
import type { Caller } from "../../../api/caller.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { type ChangeEvent, expired } from "../change-log.js";
import { reachedValues } from "../field-names.js";
import { Path } from "../paths.js";
import type { Predicate } from "../query/filter.js";
import type { Store } from "../store.js";
import { Access } from "./access.js";
import { type HopTester, passes, passesHop, type Version } from "./evaluate.js";
import { policyOf } from "./policy.js";
import { hopsIn } from "./predicates.js";
import { previousAtDeletion, previousFields } from "./previous-values.js";
import { userValuesIn } from "./rule.js";

const NEW_VIEW = "what the session may read has changed since this token";
const ERASED = "an object that the session may have read has been erased";

/** Lists the acting user's fields that decide what may be read at and beneath a path. */
function decidingUserFields(access: Access, tree: Path) {
  const type = access.caller?.actingFor?.user?.type;
  return access
    .definitionsIn(tree)
    .flatMap((definition) => policyOf(definition, access.limits).read ?? [])
    .flatMap(userValuesIn)
    .flatMap((value) => (value.type === type && value.field) || []);
}

/** Returns the view of a call that acts for a user. */
export function viewOf(access: Access, tree: Path): string | undefined {
  if (!access.caller?.actingFor) return undefined;
  const { user } = access.caller.actingFor;
  const rules = access
    .definitionsIn(tree)
    .map(({ spec }) => [spec.collection, [spec.rules?.read, spec.ownerField, spec.ownerType]]);
  const fields = decidingUserFields(access, tree).map(({ id, names }) => [
    id,
    reachedValues(user?.fields ?? {}, names),
  ]);
  // Definitions that were just sent and those that were read back must give one digest, so both pass through JSON.
  const parts = JSON.stringify([user?.path, Object.fromEntries(rules), Object.fromEntries(fields)]);
  return digest(canonicalJson(JSON.parse(parts)), 9).toString("base64url");
}

export class ChangeFilter {
  private access: Access | undefined;
  private rulesVersion: string | undefined;

  /** `view` is that of the resume token. Without a token, it is undefined until the first `refresh`. */
  constructor(
    private readonly store: Store,
    private readonly caller: Caller,
    private readonly tree: Path,
    public view: string | undefined,
  ) {}

  /** Reads the definitions if their version is new, and the user if the rules name its fields. Throws if the view has changed. */
  async refresh(rulesVersion: string | undefined): Promise<void> {
    const { store, caller, tree } = this;
    let { access } = this;
    if (!access || rulesVersion !== this.rulesVersion)
      access = await store.snapshots.read(
        caller.site.id,
        async ({ catalog }) => new Access(caller, catalog, store.limits),
      );
    const user = caller.actingFor?.user;
    if (user && decidingUserFields(access, tree).length) {
      const fields = (await store.get(caller.site.id, Path.trusted(user.path)))?.fields ?? {};
      access = new Access({ ...caller, actingFor: { user: { ...user, fields } } }, access.catalog, store.limits);
    }
    if (access !== this.access && caller.actingFor) {
      const view = viewOf(access, tree);
      this.view ??= view;
      if (view !== this.view) throw expired(NEW_VIEW);
    }
    [this.access, this.rulesVersion] = [access, rulesVersion];
  }

  /** Returns the kind that a change has for this watcher, or undefined if it is hidden. Call `refresh` first. */
  async kindOf(event: ChangeEvent): Promise<ChangeKind | undefined> {
    const { path, json, created, previous, position } = event;
    const predicate = (this.access as Access).readable(Path.trusted(path).up);
    const isReadable = (fields: Version["fields"]) => passes(predicate, { path, fields }, this.hopTester(position));
    const isVisible =
      json !== null && (await isReadable(JSON.parse(json))) && (await this.isStillReadable(event, predicate));
    if (created) return isVisible ? "CHANGE_KIND_CREATED" : undefined;
    const before = previousFields(previous, predicate);
    if (!before && !isVisible) throw expired(ERASED);
    const wasVisible = !before || (await isReadable(before));
    if (isVisible) return wasVisible ? "CHANGE_KIND_UPDATED" : "CHANGE_KIND_CREATED";
    return wasVisible ? "CHANGE_KIND_DELETED" : undefined;
  }

  /**
   * Today's children and targets of references may belong to another object that has since taken an id. So a rule that
   * tests them shows an earlier version only of an object that still exists, and that the user may read now.
   */
  private async isStillReadable({ path, create_time, position }: ChangeEvent, predicate: Predicate): Promise<boolean> {
    if (hopsIn(predicate).every(({ kind }) => kind === "parent")) return true;
    const row = await this.store.get(this.caller.site.id, Path.trusted(path));
    return row?.create_time.getTime() === create_time.getTime() && passes(predicate, row, this.hopTester(position));
  }

  /**
   * Other objects are tested as they are now. A parent that has been deleted since the change is tested as it last was,
   * so that its owner hears of its children's deletion, and the owner of a new object with its id does not.
   */
  private hopTester(position: number): HopTester {
    const siteId = this.caller.site.id;
    const testHop: HopTester = async (hop, version) => {
      const { sql } = this.store.database.of(siteId);
      // This comes first, so that a deletion between the two statements is found by the second.
      const passesNow = await passesHop(sql, siteId, hop, version);
      if (hop.kind !== "parent") return passesNow;
      let [part, above]: [Predicate, Path] = [hop, Path.trusted(version.path)];
      for (; part.kind === "parent"; part = part.part) above = above.up.up;
      const previous = await previousAtDeletion(sql, siteId, above, position);
      if (previous === undefined) return passesNow;
      const fields = previousFields(previous, part);
      if (!fields) throw expired(NEW_VIEW);
      return passes(part, { path: above.text, fields }, testHop);
    };
    return testHop;
  }
}
