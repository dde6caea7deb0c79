// Keeps references whole. A session notes what a request adds and deletes, and settles both when the request ends, so
// the order of its writes does not matter. The site's write lock keeps a target object from going meanwhile. Images are
// deleted without that lock, so each image that a request adds is locked until the commit.
import { type FieldViolation, invalidFields, PlinthError, quote } from "../../../api/errors.js";
import { reachesAll } from "../../../api/key-paths.js";
import { lockImagesForUse } from "../../assets/index.js";
import type { Definition } from "../definitions/definition.js";
import { MAX_VIOLATIONS } from "../definitions/rules.js";
import { locatedValues, reachedValues } from "../field-names.js";
import type { Fields } from "../objects.js";
import { Path } from "../paths.js";
import { type ErrorLocator, locateError } from "../write/error-locator.js";
import { heldTargets, imageTarget, type Link, linksOf, targetOf } from "./links.js";
import { applyOnDelete, targetsWithin } from "./on-delete.js";
import { targetCollection } from "./reference.js";
import type { ReferenceSession } from "./session.js";
import { visibleAmong } from "./visibility.js";

const LOOKUP_BATCH_SIZE = 1000;

export interface StagedReferrer {
  path: Path;
  definition: Definition;
  fields: Fields;
  /** The targets that the object held before the request are not checked again. */
  before: Fields | undefined;
  locate: ErrorLocator | undefined;
  /** A target may have expired if its row is still there, as housekeeping then applies `on_delete`. */
  allowsExpired: boolean;
}

/** A value that a request has put into a link. */
export interface Claim {
  /** This is set on a dangling claim whose target the key's paths leave out. */
  isOutsidePaths?: boolean;
  referrer: Pick<StagedReferrer, "path" | "locate" | "allowsExpired">;
  link: Link;
  /** This is the value's place in the fields: "steps[2].photo". */
  place: string;
  value: unknown;
  /** It is undefined if the value cannot be an id. */
  target: string | undefined;
}

export class PendingReferences {
  /** These are the paths that the current request writes. */
  expected: Path[] = [];
  private staged = new Map<string, StagedReferrer>();
  private deleted: string[][] = [];
  /** Says for each image that has been looked up whether it exists, and so is locked. */
  private readonly images = new Map<string, boolean>();

  constructor(private readonly session: ReferenceSession) {}

  noteStaged(referrer: StagedReferrer): void {
    const { before } = this.staged.get(referrer.path.text) ?? referrer;
    this.staged.set(referrer.path.text, { ...referrer, before });
  }

  /** Is called before an object and everything beneath it is deleted. */
  async noteDeleting(path: Path): Promise<void> {
    for (const text of this.staged.keys())
      if (text === path.text || text.startsWith(path.prefix)) this.staged.delete(text);
    const targets = await targetsWithin(this.session, path);
    if (targets.length) this.deleted.push(targets);
  }

  /** Forgets a request of a group that was refused. */
  discard(): void {
    this.staged.clear();
  }

  /** Locks the images that the objects hold, and returns the objects that they refer to, for a group to preload. */
  async preload(objects: { path: Path; definition: Definition; fields: Fields }[]): Promise<Path[]> {
    const claims = objects.flatMap((one) =>
      claimsOf({ ...one, before: undefined, locate: undefined, allowsExpired: false }),
    );
    await this.lockImages(claims);
    return objectTargets(claims);
  }

  /** Refuses a reference that the request has added and that dangles, and then applies `on_delete`. */
  async settle(): Promise<void> {
    if (this.staged.size) refuseDangling(await this.takeDangling());
    if (!this.deleted.length) return;
    const { session } = this;
    const deleted = this.deleted.flat();
    this.deleted = [];
    await session.flush();
    // A target that the request has created again keeps its referrers.
    const gone: string[] = [];
    for (let at = 0; at < deleted.length; at += LOOKUP_BATCH_SIZE) {
      const paths = deleted.slice(at, at + LOOKUP_BATCH_SIZE).map(Path.trusted);
      await session.preloadExistence(paths);
      for (const path of paths) if (!(await session.exists(path, true))) gone.push(path.text);
    }
    await applyOnDelete(session, gone);
  }

  /** Adds an object's dangling references to the error about its other broken rules, so that one error has them all. */
  async withDangling(error: unknown, object: Omit<StagedReferrer, "locate" | "allowsExpired">): Promise<unknown> {
    if (!(error instanceof PlinthError) || !error.violations.length) return error;
    const coming = new Set<unknown>(this.expected.map(({ text }) => text));
    const claims = claimsOf({ ...object, locate: undefined, allowsExpired: false });
    const dangling = await this.danglingAmong(claims.filter(({ target }) => !coming.has(target)));
    const reported = new Set(error.violations.map(({ field }) => field));
    const more = dangling
      .slice(0, MAX_VIOLATIONS)
      .map(violationOf)
      .filter(({ field }) => !reported.has(field));
    return more.length ? invalidFields([...error.violations, ...more]) : error;
  }

  /** Returns the claims since the last call that lack a target. The caller must refuse them, or test them again. */
  takeDangling(): Promise<Claim[]> {
    const claims = [...this.staged.values()].flatMap(claimsOf);
    this.staged = new Map();
    return this.danglingAmong(claims);
  }

  async danglingAmong(claims: Claim[]): Promise<Claim[]> {
    const dangling: Claim[] = [];
    for (let at = 0; at < claims.length; at += LOOKUP_BATCH_SIZE) {
      const batch = claims.slice(at, at + LOOKUP_BATCH_SIZE);
      await this.lockImages(batch);
      const allowsExpired = batch.every(({ referrer }) => referrer.allowsExpired);
      const visible = await visibleAmong(this.session, objectTargets(batch), allowsExpired);
      dangling.push(...batch.filter(({ target }) => !target || !(visible.has(target) || this.images.get(target))));
    }
    for (const claim of dangling)
      if (claim.link.reference && claim.target)
        claim.isOutsidePaths = !reachesAll(this.session.caller ?? {}, claim.target);
    return dangling;
  }

  private async lockImages(claims: Claim[]): Promise<void> {
    const unknown = claims.filter(({ link, target }) => target && !link.reference && !this.images.has(target));
    if (!unknown.length) return;
    const ids = unknown.map(({ value }) => value as string);
    const found = await lockImagesForUse(this.session.tx, this.session.siteId, ids);
    for (const id of ids) this.images.set(imageTarget(id), found.has(id));
  }
}

const objectTargets = (claims: Claim[]): Path[] =>
  [...new Set(claims.flatMap(({ link, target }) => (link.reference && target) || []))].map(Path.trusted);

function claimsOf({ definition, fields, before, ...referrer }: StagedReferrer): Claim[] {
  return linksOf(definition).flatMap((link): Claim[] => {
    const { field, rules, name } = link.declared;
    const list = rules.list ? undefined : reachedValues(fields, field.names).find(Array.isArray);
    if (list) return [{ referrer, link, place: name, value: list, target: undefined }];
    const held = before && heldTargets(link, referrer.path, before);
    return locatedValues(fields, field.names).flatMap(({ path: place, value }) => {
      const target = targetOf(link, referrer.path, value);
      return value === null || (target && held?.has(target)) ? [] : { referrer, link, place, value, target };
    });
  });
}

/** Reports the claims of the first object among them. */
export function refuseDangling(claims: Claim[]): void {
  const referrer = claims[0]?.referrer;
  if (!referrer) return;
  const own = claims.filter((claim) => claim.referrer.path.text === referrer.path.text);
  throw locateError(invalidFields(own.slice(0, MAX_VIOLATIONS).map(violationOf)), referrer.locate);
}

function violationOf({ referrer, link: { reference }, place, value, target, isOutsidePaths }: Claim): FieldViolation {
  const wanted = reference
    ? `an object of ${quote(targetCollection(reference, referrer.path).text)}`
    : "a stored image";
  const description = isOutsidePaths
    ? `refers to ${quote(target)}, which is outside the key's paths; use a key whose paths include it`
    : `must be the id of ${wanted}, not ${quote(value)}`;
  return { field: `fields.${place}`, description, reason: reference ? "REFERENCE" : "IMAGE" };
}
