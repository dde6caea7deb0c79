import { invalidTag } from "../../errors.js";
import type { Call, PageObject } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { deleteObject, deleteProperty } from "./delete.js";
import { showList } from "./list.js";
import { locate, restrictedUser } from "./location.js";
import type { IdentifiedUser, PathParts } from "./objects.js";
import { search } from "./search.js";
import { showHash, showProperty } from "./show.js";

const MODES: Record<string, (call: Call, parts: PathParts, user?: IdentifiedUser) => Promise<Text>> = {
  "show-property": showProperty,
  "show-hash": showHash,
  "show-list": showList,
  search,
  "delete-property": deleteProperty,
  "delete-object": (call, parts) => deleteObject(call, parts),
};

export const fs: PageObject = async (call) => {
  const mode = call.mode(MODES, "show-property");
  const parts = await locate(call);
  const user = restrictedUser(call);
  if (!user) return mode(call, parts);
  if ((mode === showProperty || mode === showHash) && parts.length <= user.parts.length + 1)
    return mode(call, parts, user);
  throw invalidTag(
    "of a user who is merely identified, FS only shows identified_fields; move the tag to the verified template",
  );
};
fs.usage = { modes: MODES, writes: { "delete-property": "delete", "delete-object": "delete" } };
