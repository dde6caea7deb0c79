import type { ObjectStoreDefinition, StoredObject } from "#gen/object_store.js";
import type { Context } from "../../api/caller.js";
import { notFound } from "../../api/errors.js";
import { requirePath } from "../../api/key-paths.js";
import { checkLimit } from "../../api/limits.js";
import type { Handlers } from "../../api/service.js";
import { countFitting } from "../../api/wire-size.js";
import { idempotencyKey } from "../../platform/idempotency.js";
import { Access, isRestricted } from "./access/access.js";
import { batchGetReadable, listCollectionsFor, listDefinitionsFor, ownRequestKey } from "./access/handlers.js";
import { checkDefinition } from "./definitions/check.js";
import { defineCollection, deleteDefinition, listDefinitions } from "./definitions/manage.js";
import { decodeWithEtag, withEtag } from "./definitions/replacement.js";
import { checkProjectedObjects } from "./definitions/strict-gets.js";
import { getExpanded } from "./expand/get.js";
import { exportObjects } from "./export.js";
import { projection } from "./field-names.js";
import { toStoredObject } from "./objects.js";
import { parsePath } from "./paths.js";
import { aggregate } from "./query/aggregate.js";
import { search } from "./query/search.js";
import { batchGet, listCollections } from "./read.js";
import { listReferrers } from "./references/list.js";
import type { Store } from "./store.js";
import { watch } from "./watch.js";
import { applyWrites, type CheckedWrite, checkCommit, checkDelete, checkPut } from "./write/commit.js";
import { importObjects } from "./write/import-stream.js";
import type { WriteSession } from "./write/session.js";

export function objectStoreHandlers(store: Store): Handlers<ObjectStoreDefinition> {
  const { limits, pager } = store;
  const write = <T>({ caller, signal }: Context, work: (session: WriteSession) => Promise<T>) =>
    store.write({ siteId: caller.site.id, signal, caller }, work);
  function commit({ caller, signal }: Context, request: { requestId: string }, writes: CheckedWrite[]) {
    const key = ownRequestKey(
      caller,
      idempotencyKey(request.requestId, () => request),
    );
    return store.commit({ siteId: caller.site.id, signal, caller, writes, key });
  }
  const objectPath = (text: string, field = "path") => parsePath(text, field, limits, { kind: "object" });
  const collectionPattern = (text: string) =>
    parsePath(text, "collection", limits, { kind: "collection", pattern: true });
  const treePattern = (text: string) => parsePath(text, "path", limits, { pattern: true });

  return {
    async defineCollection({ etag, replace, ...spec }, context) {
      const definition = checkDefinition({ ...spec, etag: "" }, limits);
      for (const path of [definition.collection, ...definition.references.map(({ target }) => target)])
        requirePath(context.caller, path.text, "defining a collection");
      await write(context, (session) => defineCollection(session, definition, { etag, replace }, context.signal));
      return { definition: withEtag(definition.spec) };
    },
    async getDefinition({ collection }, { caller }) {
      const path = collectionPattern(collection);
      const definition = await store.snapshots.read(caller.site.id, async ({ catalog }) => {
        const found = catalog.get(path);
        return found && new Access(caller, catalog, limits).seesDefinition(found) ? found : undefined;
      });
      if (!definition) throw notFound("definition", path.text);
      return { definition: withEtag(definition.spec) };
    },
    async listDefinitions(request, { caller }) {
      const { site } = caller;
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["definitions", site.id],
        fetch: (after: string = "", count) =>
          isRestricted(caller)
            ? listDefinitionsFor(store, caller, after, count)
            : listDefinitions(store.database.sql, site.id, after, count),
        cursor: (row) => row.key,
        countFitting: (fetched) => countFitting(fetched, (row) => row.definition.length),
      });
      return { definitions: rows.map((row) => decodeWithEtag(row.definition)), nextPageToken };
    },
    async deleteDefinition({ collection, etag }, context) {
      const path = collectionPattern(collection);
      requirePath(context.caller, path.text, "deleting a definition");
      await write(context, (session) => deleteDefinition(session, path, etag, context.signal));
    },

    async getObject({ path, fields, expand }, { caller }) {
      if (expand.length) {
        const { objects, included, expansions } = await getExpanded(store, caller, [objectPath(path)], {
          expand,
          fields,
        });
        if (!objects[0]) throw notFound("object", path);
        return { object: objects[0], included, expansions };
      }
      const project = projection(fields, "fields", limits);
      let object: StoredObject | undefined;
      if (isRestricted(caller)) [object] = (await batchGetReadable(store, caller, [objectPath(path)], project)).objects;
      else {
        const row = await store.get(caller.site.id, objectPath(path));
        object = row && toStoredObject(row, project);
      }
      if (!object) throw notFound("object", path);
      await checkProjectedObjects(store.snapshots, caller.site.id, [object], fields);
      return { object };
    },
    async batchGetObjects({ paths, fields, expand }, { caller }) {
      const { site } = caller;
      checkLimit(limits, "batch_objects", paths.length, "the number of paths");
      const checked = paths.map((path, at) => objectPath(path, `paths[${at}]`));
      if (expand.length) return getExpanded(store, caller, checked, { expand, fields });
      const project = projection(fields, "fields", limits);
      const found = isRestricted(caller)
        ? await batchGetReadable(store, caller, checked, project)
        : await batchGet(store.database.of(site.id).sql, site.id, checked, project, limits);
      await checkProjectedObjects(store.snapshots, site.id, found.objects, fields);
      return found;
    },
    async listCollections(request, { caller }) {
      const { site } = caller;
      const parent = objectPath(request.path);
      if (!isRestricted(caller) && !(await store.get(site.id, parent))) throw notFound("object", parent.text);
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["collections", site.id, parent.text],
        fetch: (after: string | undefined, count) =>
          isRestricted(caller)
            ? listCollectionsFor(store, caller, parent, after, count)
            : listCollections(store.database.of(site.id).sql, site.id, parent, after, count),
        cursor: (name) => name,
      });
      return { names: rows, nextPageToken };
    },
    listReferrers: async (request, context) => listReferrers(store, context, request),
    search: async (request, context) => search(store, context, collectionPattern(request.collection), request),
    aggregate: async (request, context) => aggregate(store, context, collectionPattern(request.collection), request),

    async putObject(request, context) {
      const [object] = await commit(context, request, [checkPut(request, limits)]);
      return { object: object as StoredObject };
    },
    async deleteObject(request, context) {
      const writes = [checkDelete(request, limits)];
      await write(context, (session) => applyWrites(session, writes));
    },
    async commit(request, context) {
      return { objects: await commit(context, request, checkCommit(request.writes, limits)) };
    },

    watch: ({ path, resumeToken }, context) => watch(store, context, treePattern(path), resumeToken),
    export: ({ path }, context) => exportObjects(store, context, treePattern(path)),
    import: (requests, context) => importObjects(store, context, requests),
  };
}
