import { type Change, type ChangeKind, StoredObject, type WatchResponse } from "#gen/object_store.js";
import type { Context } from "../../api/caller.js";
import { invalidField } from "../../api/errors.js";
import type { LogState } from "../../platform/feed/log.js";
import { retrying } from "../../platform/feed/retry.js";
import { isRestricted, requireOverlap } from "./access/access.js";
import { ChangeFilter } from "./access/change-filter.js";
import { type ChangeEvent, type ChangePosition, expiryError, interestIn } from "./change-log.js";
import { idOf, toStoredObject } from "./objects.js";
import { Path } from "./paths.js";
import type { Store } from "./store.js";

/** A watcher of a quiet path gets a fresh token this often, so that its last one does not fall out of retention. */
const HEARTBEAT_MS = 30_000;

export const resumeToken = ({ keyring }: Store, siteId: number, path: Path, position: ChangePosition): string =>
  keyring.seal("resume token", position, [siteId, path.text]);

export async function* watch(
  store: Store,
  { caller, signal }: Context,
  path: Path,
  token: string,
): AsyncIterable<WatchResponse> {
  const siteId = caller.site.id;
  requireOverlap(caller, path);
  const resumed = token ? store.keyring.open<ChangePosition>("resume token", token, [siteId, path.text]) : undefined;
  if (token && !resumed) throw invalidField("resume_token", "is damaged, or belongs to another path or site");
  // A token that has no view was made for a key, which may have seen more than the session does.
  const filter = isRestricted(caller)
    ? new ChangeFilter(store, caller, path, resumed && (resumed.view ?? ""))
    : undefined;
  let epoch = "";
  let rulesVersion: string | undefined;
  const changes = store.feed.subscribe(siteId, {
    ...interestIn(path),
    signal,
    heartbeatMs: HEARTBEAT_MS,
    start(state) {
      epoch = resumed?.epoch ?? state.epoch;
      return resumed?.number ?? state.head;
    },
    check(state, number) {
      const error = expiryError(state, { epoch, number });
      if (error) throw error;
      ({ rulesVersion } = state);
    },
  });
  let lastResponse = -Infinity;
  for await (const { position, event } of changes) {
    const kind = filter
      ? await retrying(async () => {
          await filter.refresh(rulesVersion);
          return event && filter.kindOf(event);
        }, signal)
      : event && kindOf(event);
    // The feed counts a hidden change as a response, so it would send no heartbeat among many of them.
    if (event && !kind && performance.now() - lastResponse < HEARTBEAT_MS) continue;
    yield {
      change: event && kind && toChange(event, kind),
      resumeToken: resumeToken(store, siteId, path, { epoch, number: position, view: filter?.view }),
    };
    lastResponse = performance.now();
  }
}

/**
 * Reads the paths of the next changes directly in a collection, for a consumer that stores its own position. If
 * `isLost` is set, the changes since `from` are gone, and `position` is the log's end. Do not call it in a transaction.
 */
export async function readChanges(store: Store, siteId: number, collection: Path, from: ChangePosition) {
  const isLost = (state: LogState) => Boolean(expiryError(state, from));
  const { state, events, through } = await store.feed.read(siteId, interestIn(collection), (current) =>
    isLost(current) ? current.head : from.number,
  );
  return {
    paths: events.map(({ path }) => path).filter((path) => collection.covers(Path.trusted(path).up)),
    position: { epoch: state.epoch, number: through },
    isLost: isLost(state),
    hasMore: through < state.head,
  };
}

const kindOf = ({ json, created }: ChangeEvent): ChangeKind =>
  json === null ? "CHANGE_KIND_DELETED" : created ? "CHANGE_KIND_CREATED" : "CHANGE_KIND_UPDATED";

function toChange(event: ChangeEvent, kind: ChangeKind): Change {
  const { path, json, commit_time: commitTime } = event;
  if (json === null || kind === "CHANGE_KIND_DELETED")
    return {
      kind: "CHANGE_KIND_DELETED",
      object: StoredObject.create({ path, id: idOf(path), fields: {} }),
      commitTime,
    };
  return {
    kind,
    object: toStoredObject({ ...event, fields: JSON.parse(json) }),
    commitTime,
  };
}
