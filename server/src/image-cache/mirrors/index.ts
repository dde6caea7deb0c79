import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Handlers } from "../../rpc/context.js";
import type { UpkeepParts } from "../upkeep.js";

export type MirrorHandlers = Pick<
  Handlers<ImageCacheDefinition>,
  "putMirror" | "getMirror" | "listMirrors" | "deleteMirror" | "runMirror" | "listMirrorItems"
>;

export async function startMirrors(_parts: UpkeepParts): Promise<MirrorHandlers> {
  return {} as MirrorHandlers;
}
