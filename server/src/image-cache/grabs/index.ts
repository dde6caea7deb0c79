import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Handlers } from "../../rpc/context.js";
import type { UpkeepParts } from "../upkeep.js";

export type GrabHandlers = Pick<Handlers<ImageCacheDefinition>, "grab" | "resolveGrab" | "listPageImages">;

export async function startGrabs(_parts: UpkeepParts): Promise<GrabHandlers> {
  return {} as GrabHandlers;
}
