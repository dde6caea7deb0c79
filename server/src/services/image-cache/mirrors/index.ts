import { sql } from "kysely";
import type { ImageCacheDefinition } from "#gen/image_cache.js";
import { invalidField, quote, required } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import type { Handlers } from "../../../api/service.js";
import { countFitting } from "../../../api/wire-size.js";
import { parsePath } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { checkMirror, checkTarget } from "./check.js";
import { findMirror, listMirrors, putMirror } from "./definitions.js";
import { listItems, toMirrorItem } from "./items.js";
import { Plan, targetsOf } from "./plan.js";
import { removePictures } from "./removal.js";
import { followRun, latestRun, toMirrorRun } from "./runs.js";
import { Scheduler } from "./scheduler.js";

export function startMirrors(parts: ImageCacheHost) {
  const { keyring, pager, limits, store, lifecycle } = parts;
  const database = parts.database.sql;
  const scheduler = new Scheduler(parts);
  lifecycle.onStart(() => scheduler.wake());
  lifecycle.onStop(() => scheduler.stop());

  async function describe(siteId: number, name: string) {
    const row = await findMirror(database, siteId, name);
    const plan = Plan.open(keyring, row);
    const run = await latestRun(database, row.id);
    const status = {
      run: run && toMirrorRun(run),
      nextRunTime: row.next_run_time ?? undefined,
      imageIdPrefix: plan.imagePrefix,
      deleting: row.deleting,
    };
    return { mirror: plan.shown, status, etag: plan.etag };
  }

  return {
    async putMirror(request, context) {
      const { caller, signal } = context;
      requireScope(caller, "objects:write", "defining a mirror");
      const mirror = checkMirror(required(request.mirror, "mirror"), limits);
      for (const target of targetsOf(mirror)) await checkTarget(target, parts, context);
      await store.write({ siteId: caller.site.id, signal, caller }, (session) =>
        putMirror(parts, session, mirror, request),
      );
      scheduler.wake();
      return describe(caller.site.id, mirror.name);
    },
    getMirror: ({ name }, { caller }) => describe(caller.site.id, name),
    async listMirrors(request, { caller: { site } }) {
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["mirrors", site.id],
        fetch: (after: string | undefined, count) => listMirrors(database, site.id, after, count),
        cursor: (row) => row.name,
        countFitting,
      });
      return { mirrors: rows.map((row) => Plan.open(keyring, row).shown), nextPageToken };
    },
    async deleteMirror({ name, deleteImages }, { caller, signal }) {
      if (deleteImages) requireScope(caller, "objects:write", "taking a mirror's URLs out of its objects");
      const row = await findMirror(database, caller.site.id, name);
      await sql`update mirrors set deleting = true, lease = null where id = ${row.id}`.execute(database);
      await scheduler.interrupt(row.id);
      if (deleteImages) await removePictures(parts, Plan.open(keyring, row), signal);
      await sql`delete from mirrors where id = ${row.id}`.execute(database);
      return {};
    },
    async *runMirror({ name, ...options }, { caller, signal }) {
      const row = await findMirror(database, caller.site.id, name);
      const { collection } = Plan.open(keyring, row);
      if (options.path && !collection.covers(parsePath(options.path, "path", limits, { kind: "object" }).up))
        throw invalidField("path", `must be an object of ${quote(collection.text)}, not ${quote(options.path)}`);
      for await (const run of followRun(database, row, options, () => scheduler.wake(), signal)) yield { run };
    },
    async listMirrorItems(request, { caller }) {
      requireScope(caller, "objects:read", "listing a mirror's objects");
      const { id } = await findMirror(database, caller.site.id, request.name);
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
