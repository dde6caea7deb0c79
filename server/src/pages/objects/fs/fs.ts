import type { Call } from "../../run/call.js";
import type { PageObject } from "../../run/render.js";
import type { Text } from "../../text/text.js";
import { deleteObject, deleteProperty } from "./delete.js";
import { showList } from "./list.js";
import { locate } from "./location.js";
import type { Parts } from "./objects.js";
import { search } from "./search.js";
import { showHash, showProperty } from "./show.js";

const MODES: Record<string, (call: Call, parts: Parts) => Promise<Text>> = {
  "show-property": showProperty,
  "show-hash": showHash,
  "show-list": showList,
  search,
  "delete-property": deleteProperty,
  "delete-object": deleteObject,
};

export const fs: PageObject = async (call) => call.mode(MODES, "show-property")(call, await locate(call));
