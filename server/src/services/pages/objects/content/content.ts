import type { Call, PageObject } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { add } from "./add.js";
import { publish, publishAll, revert, revertAll, store } from "./edit.js";
import { checkPreviewArgument, ifPreview, setPreview } from "./preview.js";
import { showData, showDates, showVersion } from "./show.js";
import { ContentSnapshot } from "./snapshot.js";

const MODES: Record<string, (call: Call, snapshot: ContentSnapshot) => Promise<Text>> = {
  "content-show": showVersion,
  "content-data": showData,
  "content-show-dates": showDates,
  "content-if-preview": ifPreview,
  "content-set-preview": setPreview,
  "content-add": add,
  "content-store": store,
  "content-publish": publish,
  "content-publish-all": publishAll,
  "content-revert": revert,
  "content-revert-all": revertAll,
};

export const content: PageObject = async (call) => {
  // XAO's manual also writes "show" and "content_publish_all".
  const input = call.trusted("mode") || "show";
  const spelt = input.replaceAll("_", "-").replace(/^(content-)?/, "content-");
  const snapshot = ContentSnapshot.of(call.render);
  await snapshot.checkView();
  checkPreviewArgument(call, "preview");
  return (MODES[spelt] ?? call.mode(MODES))(call, snapshot);
};
