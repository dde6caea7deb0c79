// Reads all objects before anything is written. It settles which fields are secret and which rules hold, and marks the path
// of each object that Plinth can hold.
import { parsePath } from "../../services/object-store/offline.js";
import { FileError } from "../records/file-error.js";
import { type Job, reportRefusal } from "./job.js";
import type { Lists } from "./lists.js";
import type { Login } from "./user-types.js";

export const isInDump = ({ marks }: Job, path: string): boolean => marks.get(`object ${path}`) !== undefined;

export async function survey(job: Job, lists: Lists, logins: Login[]): Promise<void> {
  const { cli, dump, report, marks, limits } = job;
  for (const list of lists.values())
    if (list.role === "objects" && list.hasSecretIds) {
      lists.assign(list, "withheld");
      const message = "The ids of these lists look like credentials. If they are not, pass --keep with the key's name.";
      report.add("secret", message, `${list.path.text} (${list.record.key})`);
    }
  const progress = cli.progress("Checking", dump.objectCount);
  for await (const object of dump.objects()) {
    job.interruption.check();
    progress.advance();
    const list = lists.holding(object.path);
    if (list && list.role !== "objects") continue;
    try {
      const parent = parsePath(object.path, "path", limits, { kind: "object" }).up.up;
      if (!list || !(parent.isRoot || isInDump(job, parent.text))) {
        report.skip("object", object.path, "These objects belong to no list, or their parent is not imported:");
        continue;
      }
      if (marks.set(`object ${object.path}`, "present")) throw new FileError(`it has ${object.path} twice`);
      const fields = list.survey(object);
      for (const login of logins) login.survey(object, fields);
    } catch (error) {
      reportRefusal(job, "object", object.path, error);
    }
  }
}
