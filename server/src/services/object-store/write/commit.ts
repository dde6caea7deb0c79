import { randomBytes } from "node:crypto";
import { type DeleteObjectRequest, type PutObjectRequest, StoredObject, type Write } from "#gen/object_store.js";
import { alreadyExists, invalidField, notFound, PlinthError, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { WriteGuard } from "../access/write-guard.js";
import { checkDeclared } from "../definitions/strict.js";
import { parseOwnField } from "../field-names.js";
import { type Fields, type ObjectRow, toStoredObject } from "../objects.js";
import { type Path, parsePath } from "../paths.js";
import { type ErrorLocator, itemLocator, locateError, withLocator } from "./error-locator.js";
import { merge } from "./merge.js";
import type { WriteSession } from "./session.js";

/** A write that has been checked as far as is possible before the transaction. */
export interface CheckedWrite {
  path: Path;
  locate?: ErrorLocator;
  isDeletion?: boolean;
  /** The server has just made up the path's id, so there is no object to read. */
  hasNewId?: boolean;
  /** Returns the fields that the write sets, from which a group learns what it is likely to refer to. */
  givenFields?(): Fields;
  apply(session: WriteSession): Promise<StoredObject>;
}

export function checkCommit(writes: Write[], limits: Limits): CheckedWrite[] {
  checkLimit(limits, "batch_objects", writes.length, "the number of writes");
  return writes.map(({ kind }, index) =>
    withLocator(itemLocator("writes", index, kind ? `.${kind.$case}` : ""), (locate) => {
      if (!kind) throw invalidField("kind", "must be put or delete");
      if (kind.$case === "delete") return checkDelete(kind.value, limits, locate);
      if (kind.value.requestId) throw invalidField("request_id", "must be empty inside a Commit, which has its own");
      return checkPut(kind.value, limits, locate);
    }),
  );
}

/** Reads what the writes need, in at most one statement. */
export function preloadWrites(session: WriteSession, writes: CheckedWrite[], limits?: Limits): Promise<void> {
  for (const { path, hasNewId } of writes) if (hasNewId) session.noteGenerated(path);
  return session.preload(
    writes.map(({ path }) => path),
    limits,
  );
}

/** Applies the writes of one request. */
export async function applyWrites(session: WriteSession, writes: CheckedWrite[]): Promise<StoredObject[]> {
  const results = await stageWrites(session, writes);
  await session.references.settle();
  return results;
}

/** Applies writes, and leaves their references to be settled. */
export async function stageWrites(session: WriteSession, writes: CheckedWrite[]): Promise<StoredObject[]> {
  await preloadWrites(session, writes);
  const saved = writes.flatMap(({ path, isDeletion }) => (isDeletion ? [] : path));
  session.references.expected = saved;
  await session.vacate(saved);
  return mapSeries(writes, ({ apply, locate }) =>
    apply(session).catch((error) => Promise.reject(locateError(error, locate))),
  );
}

export function checkPut(request: PutObjectRequest, limits: Limits, locate?: ErrorLocator): CheckedWrite {
  const { mode, fields = {} } = request;
  const parsed = parsePath(request.path, "path", limits, mode === "WRITE_MODE_CREATE" ? {} : { kind: "object" });
  const path = parsed.isObject ? parsed : parsed.child(newId());
  checkLimit(limits, "object_bytes", Buffer.byteLength(JSON.stringify(fields)), "the size of fields as JSON");

  async function apply(session: WriteSession): Promise<StoredObject> {
    const guard = new WriteGuard(session, path);
    const before = await guard.find();
    if (before && mode === "WRITE_MODE_CREATE") throw alreadyExists("object", path.text);
    if (!before && mode === "WRITE_MODE_UPDATE") throw notFound("object", path.text);
    if (before) await guard.require("update", before);
    checkEtag(before, request.etag, path);
    const replaces = mode === "WRITE_MODE_REPLACE";
    const merged = await guard.checkSave(merge(replaces ? undefined : before?.fields, request, limits), {
      before,
      replaces,
    });
    for (const [at, text] of request.removeFields.entries()) {
      const where = `remove_fields[${at}]`;
      checkDeclared(session.catalog.covering(path.up), parseOwnField(text, where), where);
    }
    if (await guard.isTaken(before))
      throw mode === "WRITE_MODE_CREATE" ? alreadyExists("object", path.text) : guard.refusal("create");
    return guard.visiblePart(toStoredObject(await session.save(path, merged, { locate })));
  }
  const givenFields = () => merge(undefined, { ...request, removeFields: [], increments: {} }, limits);
  return { path, locate, hasNewId: !parsed.isObject, givenFields, apply };
}

export function checkDelete(
  { path: text, etag, recursive }: DeleteObjectRequest,
  limits: Limits,
  locate?: ErrorLocator,
): CheckedWrite {
  const path = parsePath(text, "path", limits, { kind: "object" });
  if (path.isRoot) throw invalidField("path", "is the root object, which cannot be deleted");

  async function apply(session: WriteSession) {
    const guard = new WriteGuard(session, path);
    const before = await guard.find();
    if (!before) throw notFound("object", path.text);
    await guard.require("delete", before);
    checkEtag(before, etag, path);
    await guard.checkDescendants();
    await session.delete(path, recursive);
    return StoredObject.create({ path: path.text, fields: {} });
  }
  return { path, locate, isDeletion: true, apply };
}

function checkEtag(object: ObjectRow | undefined, etag: string, path: Path): void {
  if (!etag || etag === object?.etag) return;
  const problem = object ? "has changed since it was read" : "no longer exists";
  throw new PlinthError("ETAG_MISMATCH", `${quote(path.text)} ${problem}; read it again`, { name: path.text });
}

/** An id is the time and 80 random bits, so that new objects list last and lie together in the indexes. */
export const newId = () => Date.now().toString(36).padStart(9, "0") + randomBytes(10).toString("hex");
