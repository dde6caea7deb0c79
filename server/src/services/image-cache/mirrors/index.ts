// A mirror stores the images that a collection's objects link to, and writes delivered URLs back into the objects.
//
// Each object has an item, and the items are the mirror's queue: a run or a change in the store makes them due. The
// scheduler takes the lease of a mirror that has work, and gives it a time slice. In that, work.ts downloads the due
// items' sources (prepare.ts), and writes URLs and items in one store transaction (write-back.ts). An item holds the
// sources and images that it uses. One that loses a hold is listed in `mirror_leftovers`, and deleted after a grace
// period unless it is held again.
import { sql } from "kysely";
import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Caller } from "../../../api/caller.js";
import { invalidField, notFound, quote, required } from "../../../api/errors.js";
import { reachesAll, requirePath } from "../../../api/key-paths.js";
import { requireScope } from "../../../api/scopes.js";
import type { Handlers } from "../../../api/service.js";
import { countFitting } from "../../../api/wire-size.js";
import { parsePath } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { checkMirror, checkTarget } from "./check.js";
import { fieldsUsedByMirrors, findMirror, listMirrors, putMirror, type StoredMirror } from "./definitions.js";
import { listItems, toMirrorItem } from "./items.js";
import { MirrorPlan, targetsOf } from "./plan.js";
import { removeImages } from "./removal.js";
import { followRun, latestRun, toMirrorRun } from "./runs.js";
import { Scheduler } from "./scheduler.js";

export function startMirrors(host: ImageCacheHost) {
  const { keyring, pager, limits, store, lifecycle } = host;
  const database = host.database.sql;
  const scheduler = new Scheduler(host);
  store.addWriteHook({ fieldsUsed: (session) => fieldsUsedByMirrors(host, session) });
  lifecycle.onStart(() => scheduler.wake());
  lifecycle.onStop(() => scheduler.stop());

  const isWithinPaths = (caller: Caller, row: StoredMirror) =>
    !caller.paths || reachesAll(caller, MirrorPlan.open(keyring, row).collection.text);

  /** A mirror reads and writes all of its collection, so it does not exist for a key whose paths leave any of that out. */
  async function find(caller: Caller, name: string) {
    const row = await findMirror(database, caller.site.id, name);
    if (!isWithinPaths(caller, row)) throw notFound("mirror", name);
    return row;
  }

  async function describe(caller: Caller, name: string) {
    const row = await find(caller, name);
    const plan = MirrorPlan.open(keyring, row);
    const run = await latestRun(database, row.id);
    const status = {
      run: run && toMirrorRun(run),
      nextRunTime: row.next_run_time ?? undefined,
      imageIdPrefix: plan.imagePrefix,
      deleting: row.deleting,
    };
    return { mirror: plan.redacted, status, etag: plan.etag };
  }

  return {
    async putMirror(request, context) {
      const { caller, signal } = context;
      requireScope(caller, "objects:write", "defining a mirror");
      const mirror = checkMirror(required(request.mirror, "mirror"), limits);
      requirePath(caller, mirror.collection, "defining this mirror");
      for (const target of targetsOf(mirror)) await checkTarget(target, host, context);
      await store.write({ siteId: caller.site.id, signal, caller }, (session) =>
        putMirror(host, session, mirror, request),
      );
      scheduler.wake();
      return describe(caller, mirror.name);
    },
    getMirror: ({ name }, { caller }) => describe(caller, name),
    async listMirrors(request, { caller }) {
      const { site } = caller;
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["mirrors", site.id],
        fetch: async (after: string | undefined, count) =>
          (await listMirrors(database, site.id, after)).filter((row) => isWithinPaths(caller, row)).slice(0, count),
        cursor: (row) => row.name,
        countFitting,
      });
      return { mirrors: rows.map((row) => MirrorPlan.open(keyring, row).redacted), nextPageToken };
    },
    async deleteMirror({ name, deleteImages }, { caller, signal }) {
      if (deleteImages) requireScope(caller, "objects:write", "taking a mirror's URLs out of its objects");
      const row = await find(caller, name);
      await sql`update mirrors set deleting = true, lease = null where id = ${row.id}`.execute(database);
      await scheduler.interrupt(row.id);
      if (deleteImages) await removeImages(host, MirrorPlan.open(keyring, row), signal);
      await sql`delete from mirrors where id = ${row.id}`.execute(database);
    },
    async *runMirror({ name, ...options }, { caller, signal }) {
      const row = await find(caller, name);
      const { collection } = MirrorPlan.open(keyring, row);
      if (options.path && !collection.covers(parsePath(options.path, "path", limits, { kind: "object" }).up))
        throw invalidField("path", `must be an object of ${quote(collection.text)}, not ${quote(options.path)}`);
      for await (const run of followRun(database, row, options, () => scheduler.wake(), signal)) yield { run };
    },
    async listMirrorItems(request, { caller }) {
      requireScope(caller, "objects:read", "listing a mirror's objects");
      const { id } = await find(caller, request.name);
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["mirror items", id, request.failedOnly],
        fetch: (after: string | undefined, count) => listItems(database, id, request.failedOnly, after ?? "", count),
        cursor: (row) => row.key,
        countFitting,
      });
      return { items: rows.map(toMirrorItem), nextPageToken };
    },
  } satisfies Partial<Handlers<ImageCacheDefinition>>;
}
