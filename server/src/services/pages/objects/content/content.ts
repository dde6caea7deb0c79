import type { Call, PageObject } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { MODES as FS_MODES, WRITES as FS_WRITES } from "../fs/fs.js";
import { add } from "./add.js";
import { publish, publishAll, revert, revertAll, store } from "./edit.js";
import { listEntries } from "./entries.js";
import { runFsMode } from "./fs-modes.js";
import { checkPreviewArgument, ifPreview, setPreview } from "./preview.js";
import { showData, showDates, showVersion } from "./show.js";
import { ContentSnapshot } from "./snapshot.js";

type Mode = (call: Call, snapshot: ContentSnapshot) => Promise<Text>;

const MODES: Record<string, Mode> = {
  "content-show": showVersion,
  "content-data": showData,
  "content-show-dates": showDates,
  "content-entries": listEntries,
  "content-if-preview": ifPreview,
  "content-set-preview": setPreview,
  "content-add": add,
  "content-store": store,
  "content-publish": publish,
  "content-publish-all": publishAll,
  "content-revert": revert,
  "content-revert-all": revertAll,
  ...Object.fromEntries(
    Object.keys(FS_MODES).map((mode): [string, Mode] => [mode, (call, snapshot) => runFsMode(call, snapshot, mode)]),
  ),
};

const WRITING_MODES = ["add", "store", "publish", "publish-all", "revert", "revert-all"];

/** XAO's manual also writes "show" and "content_publish_all". */
function spell(input: string): string {
  const mode = input.replaceAll("_", "-");
  return Object.hasOwn(MODES, mode) ? mode : `content-${mode}`;
}

export const content: PageObject = async (call) => {
  const snapshot = ContentSnapshot.of(call.render);
  await snapshot.checkView();
  checkPreviewArgument(call, "preview");
  return call.mode(MODES, "show", spell)(call, snapshot);
};
content.usage = {
  modes: MODES,
  spell,
  writes: { ...FS_WRITES, ...Object.fromEntries(WRITING_MODES.map((mode) => [spell(mode), "content"])) },
};
