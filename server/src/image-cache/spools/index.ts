import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Handlers } from "../../rpc/context.js";
import type { UpkeepParts } from "../upkeep.js";

export type SpoolHandlers = Pick<
  Handlers<ImageCacheDefinition>,
  "putSpool" | "getSpool" | "listSpools" | "deleteSpool" | "runSpool" | "listSpoolImages" | "takeFromSpool"
>;

export async function startSpools(_parts: UpkeepParts): Promise<SpoolHandlers> {
  return {} as SpoolHandlers;
}
