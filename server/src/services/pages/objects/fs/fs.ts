import { invalidTag } from "../../errors.js";
import type { Call, PageObject } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { deleteObject, deleteProperty } from "./delete.js";
import { showList } from "./list.js";
import { locate, restrictedUser } from "./location.js";
import type { IdentifiedUser, PathParts } from "./objects.js";
import { search } from "./search.js";
import { showHash, showProperty } from "./show.js";
import { type Source, storeSource } from "./source.js";

type Mode = (call: Call, parts: PathParts, source: Source, user?: IdentifiedUser) => Promise<Text>;

export const READING_MODES: Record<string, Mode> = {
  "show-property": showProperty,
  "show-hash": showHash,
  "show-list": showList,
  search,
};

export const MODES: Record<string, Mode> = {
  ...READING_MODES,
  "delete-property": deleteProperty,
  "delete-object": (call, parts) => deleteObject(call, parts),
};

export const WRITES = { "delete-property": "delete", "delete-object": "delete" } as const;

export const fs: PageObject = async (call) => {
  const mode = call.mode(MODES, "show-property");
  const parts = await locate(call);
  const user = restrictedUser(call);
  if (!user) return mode(call, parts, storeSource(call));
  if ((mode === showProperty || mode === showHash) && parts.length <= user.parts.length + 1)
    return mode(call, parts, storeSource(call), user);
  throw invalidTag(
    "of a user who is merely identified, FS only shows identified_fields; move the tag to the verified template",
  );
};
fs.usage = { modes: MODES, writes: WRITES };
