import { type ImportRequest, StoredObject } from "#gen/object_store.js";
import { alreadyExists, invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { WriteGuard } from "../access/write-guard.js";
import { UNWRITTEN_ROOT } from "../objects.js";
import { parsePath } from "../paths.js";
import type { CheckedWrite } from "./commit.js";
import { itemLocator, withLocator } from "./error-locator.js";
import type { WriteSession } from "./session.js";

/** Checks a batch of an import. A write's result has a path if the object was stored, and an empty one if it was skipped. */
export function checkImport(
  { objects, mode }: ImportRequest,
  limits: Limits,
  locatorAt = (index: number) => itemLocator("objects", index),
): CheckedWrite[] {
  checkLimit(limits, "batch_objects", objects.length, "the number of objects");
  return objects.map((object, index) =>
    withLocator(locatorAt(index), (locate) => {
      const path = parsePath(object.path, "path", limits, { kind: "object" });
      if (object.id && object.id !== path.last)
        throw invalidField("id", `is ${quote(object.id)}, which the path does not end in`);

      async function apply(session: WriteSession) {
        const guard = new WriteGuard(session, path);
        const before = await guard.find();
        if (before && before !== UNWRITTEN_ROOT && mode !== "IMPORT_MODE_REPLACE") {
          if (mode === "IMPORT_MODE_SKIP") return StoredObject.create();
          throw alreadyExists("object", path.text);
        }
        const times = { create: object.createTime, update: object.updateTime };
        if (before) await guard.require("update", before);
        const fields = await guard.checkSave(object.fields ?? {}, { before, replaces: true, times });
        if (await guard.isTaken(before)) {
          if (mode === "IMPORT_MODE_SKIP") return StoredObject.create();
          throw mode === "IMPORT_MODE_REPLACE" ? guard.refusal("create") : alreadyExists("object", path.text);
        }
        // An export may hold objects that have expired since, with their children.
        await session.save(path, fields, { locate, times, allowExpiredParent: true });
        return StoredObject.create({ path: path.text });
      }
      return { path, locate, apply };
    }),
  );
}
