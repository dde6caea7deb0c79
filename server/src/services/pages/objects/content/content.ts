import type { PageObject } from "../../run/call.js";
import { add } from "./add.js";
import { publish, publishAll, revert, revertAll, store } from "./edit.js";
import { checkPreviewArgument, ifPreview, setPreview } from "./preview.js";
import { showData, showDates, showVersion } from "./show.js";
import { ContentSnapshot } from "./snapshot.js";

const MODES: Record<string, PageObject> = {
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
  await ContentSnapshot.of(call.render).checkView();
  checkPreviewArgument(call, "preview");
  return (MODES[spelt] ?? call.mode(MODES))(call);
};
