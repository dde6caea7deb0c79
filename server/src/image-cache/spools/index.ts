import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Caller, Handlers } from "../../rpc/context.js";
import type { UpkeepParts } from "../upkeep.js";
import { Pool } from "./pool.js";
import { Run } from "./run.js";
import { Spools } from "./spools.js";

export type SpoolHandlers = Pick<
  Handlers<ImageCacheDefinition>,
  "putSpool" | "getSpool" | "listSpools" | "deleteSpool" | "runSpool" | "listSpoolImages" | "takeFromSpool"
>;

const keyOf = (caller: Caller, name: string) => ({ site_id: caller.site.id, name });

export async function startSpools(parts: UpkeepParts): Promise<SpoolHandlers> {
  const pool = new Pool(parts);
  const spools = new Spools(parts, pool);
  return {
    putSpool: (request, context) => spools.put(request, context),
    getSpool: ({ name }, { caller }) => spools.get(keyOf(caller, name), caller),
    listSpools: (request, { caller }) => spools.list(request, caller),
    async deleteSpool({ name }, { caller }) {
      await spools.delete(keyOf(caller, name));
      return {};
    },
    async runSpool({ name }, context) {
      const key = keyOf(context.caller, name);
      const report = await new Run(parts, pool, await spools.beginRun(key), context).perform();
      return { ...report, state: (await spools.get(key, context.caller)).state };
    },
    listSpoolImages: (request, { caller }) => pool.list(keyOf(caller, request.name), request, caller),
    takeFromSpool: async ({ name, requestId }, { caller }) => ({
      image: await pool.take(keyOf(caller, name), requestId),
    }),
  };
}
