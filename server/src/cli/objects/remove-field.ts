import { paginate } from "#sdk";
import { quote } from "../../api/errors.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { mapObjectsAt, parseOwnField } from "../../services/object-store/checks.js";
import { Definition } from "../../services/object-store/offline.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

/** Deletes a field's values, also in the elements of lists. Each write carries an etag, so it undoes no other change. */
export async function removeField(cli: Cli, collection: string, name: string, { dryRun }: { dryRun?: boolean }) {
  const { objectStore } = cli.plinth;
  const { id, names } = parseOwnField(name, "the field");
  const spec = await cli.plinth.collection(collection).definition();
  const rules = spec && new Definition(spec).fields.get(id)?.rules;
  if (rules?.required || rules?.defaultValue !== undefined)
    throw new CliError(
      `${quote(name)} is required or has a default. Take that out of its definition first, and keep the field.`,
    );
  let count = 0;
  for await (const { path, etag, fields: old = {} } of paginate(
    objectStore.search,
    { collection, ignoreDefaults: true },
    "objects",
  )) {
    const fields = mapObjectsAt(old, names.slice(0, -1), (object) =>
      Object.fromEntries(Object.entries(object).filter(([key]) => key !== names.at(-1))),
    ) as typeof old;
    if (canonicalJson(fields) === canonicalJson(old)) continue;
    if (!dryRun) await objectStore.putObject({ path, etag, fields, mode: "WRITE_MODE_REPLACE" });
    count++;
  }
  await cli.print(
    { count, dryRun },
    `${dryRun ? "Would remove" : "Removed"} ${name} from ${counted(count, "object")}.`,
  );
}
