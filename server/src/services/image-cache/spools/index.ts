// A spool is a bounded pool of images that it finds by searching for the words of a dictionary. Every change first
// locks the spool's row, which keeps its words, counters and pool exact among replicas.
import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Caller } from "../../../api/caller.js";
import { timeLimitExceeded } from "../../../api/limits.js";
import type { Handlers } from "../../../api/service.js";
import { Deadlines } from "../../../platform/fetch/deadlines.js";
import type { ImageCacheHost } from "../host.js";
import { Pool } from "./pool.js";
import { SpoolRun } from "./run.js";
import { Spools } from "./spools.js";

const keyOf = (caller: Caller, name: string) => ({ site_id: caller.site.id, name });

export function spoolHandlers(host: ImageCacheHost) {
  const pool = new Pool(host);
  const spools = new Spools(host, pool);
  const deadlines = new Deadlines();
  return {
    putSpool: (request, context) => spools.put(request, context),
    getSpool: ({ name }, { caller }) => spools.get(keyOf(caller, name)),
    listSpools: (request, { caller }) => spools.list(request, caller),
    listSpoolWords: (request, { caller }) => spools.listWords(keyOf(caller, request.name), request),
    async deleteSpool({ name }, { caller }) {
      await spools.delete(keyOf(caller, name));
    },
    async runSpool({ name }, { caller, signal: callSignal }) {
      const key = keyOf(caller, name);
      const spool = await spools.beginRun(key);
      const seconds = host.limits.spool_run_seconds;
      const late = () => timeLimitExceeded("spool_run_seconds", seconds, "the run");
      const perform = (signal: AbortSignal) => new SpoolRun(host, pool, spool, { caller, signal }).perform();
      const report = await deadlines.run(seconds * 1000, late, perform, callSignal);
      return { ...report, status: (await spools.get(key)).status };
    },
    listSpoolImages: (request, { caller }) => pool.list(keyOf(caller, request.name), request, caller),
    takeFromSpool: async ({ name, requestId }, { caller }) => ({
      image: await pool.take(keyOf(caller, name), requestId),
    }),
  } satisfies Partial<Handlers<ImageCacheDefinition>>;
}
