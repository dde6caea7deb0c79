// The ObjectStore service: a tree of JSON objects for each site, with definitions, queries and a change feed.
// The exports are for the services that keep their data in objects.
import { ObjectStoreDefinition } from "#gen/object_store.js";
import { runRebuilds } from "../../platform/db/rebuilds.js";
import type { ServiceHost } from "../host.js";
import { objectStoreHandlers } from "./handlers.js";
import { runHousekeeping } from "./housekeeping.js";
import { rebuildSearchTerms } from "./rebuild.js";
import type { ObjectStoreSettings } from "./settings.js";
import { Store } from "./store.js";

export { callerAt } from "./access/access.js";
export { isPublic, userValuesNamedBy } from "./access/check.js";
export { passes, passesTest } from "./access/evaluate.js";
export { type Comparison, comparable, EXACT } from "./comparison.js";
export { Catalog, type SiteRules } from "./definitions/catalog.js";
export { checkVersionedDefinition } from "./definitions/check.js";
export { defaultFields } from "./definitions/defaults.js";
export { Definition } from "./definitions/definition.js";
export { type FieldUse, filterUses, projectedNames, userFieldsInRules } from "./definitions/field-uses.js";
export { removeDefinition } from "./definitions/manage.js";
export { withEtag } from "./definitions/replacement.js";
export { checkDeclared } from "./definitions/strict.js";
export type { Present } from "./expand/expand.js";
export { isLiveKey } from "./expiry.js";
export { type Field, member, parseField, parseOwnField, projection, reachedValues, soleValue } from "./field-names.js";
export {
  CHANGE_POSITIONS,
  collectionHasObjects,
  hasVersionedCollection,
  liveObjectByKey,
  lockedObjectKey,
  objectsInCollection,
  objectWithKey,
  treeHasObjects,
} from "./foreign-queries.js";
export { eraseHistory, eraseHistoryOfDeleted } from "./history.js";
export { type Fields, idOf, type ObjectRow, toStoredObject } from "./objects.js";
export { inCollection } from "./path-sql.js";
export { ANY_ID, checkName, checkPrefix, Path, parsePath } from "./paths.js";
export { type FieldTest, type Predicate, readFilter } from "./query/filter.js";
export { type FieldRead, fieldsRead, parseStoredFilter } from "./query/filter-fields.js";
export { followField } from "./query/followed-fields.js";
export { matchingKeys } from "./query/match.js";
export { search } from "./query/search.js";
export type { QuerySnapshot } from "./query/snapshots.js";
export { lookUpObjects, scanCollection } from "./read.js";
export { releaseImage } from "./references/images.js";
export { linksReachedByExpiry, linksReachedFrom } from "./references/links.js";
export { imagesInUse } from "./references/referrers.js";
export { defineVersioned, renamesOf } from "./versions/define.js";
export { type ReadVersion, readVersion, violationsOfVersion } from "./versions/fields.js";
export { hasLinks } from "./versions/links.js";
export { isDraft, millisecondsOf, sqlTime, type VersionKey } from "./versions/rows.js";
export { searchVersions } from "./versions/search.js";
export { TimelineCheck } from "./versions/timeline.js";
export {
  clearVersions,
  type NewVersion,
  removeVersions,
  type StoredVersion,
  storedVersions,
  storeVersions,
} from "./versions/write.js";
export { readChanges } from "./watch.js";
export { applyWrites, type CheckedWrite, checkPut, newId } from "./write/commit.js";
export { type ErrorLocator, itemLocator, locateError, withLocator } from "./write/error-locator.js";
export { checkImport } from "./write/import.js";
export { merge } from "./write/merge.js";
export type { SavedObject, WriteHook, WriteSession } from "./write/session.js";
export type { Store };

export function startObjectStore(host: ServiceHost<ObjectStoreSettings>): Store {
  const { database, settings } = host;
  const store = new Store(database, host.keyring, host.pager, host.limits, host.diskBuffers, {
    cacheBytes: settings.searchCacheBytes,
    onMergeError: (err) => host.log.error({ err }, "a search index was not merged"),
  });
  host.lifecycle.onStop(() => store.searchIndexes.stop());
  host.lifecycle.onPrepare(() =>
    runRebuilds(database, host.log, "search terms", (siteId) => rebuildSearchTerms(store, siteId)),
  );
  host.jobs.repeat("store-housekeeping", settings.maintenanceSeconds, (signal) =>
    runHousekeeping(store, settings.changeRetention, signal),
  );
  host.jobs.repeat("search-housekeeping", settings.maintenanceSeconds, () => store.searchIndexes.runHousekeeping());
  host.endpoints.addService(ObjectStoreDefinition, objectStoreHandlers(store));
  return store;
}
