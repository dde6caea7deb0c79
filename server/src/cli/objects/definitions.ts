import { type CollectionDefinition, DefineCollectionRequest } from "#sdk";
import { quote } from "../../api/errors.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { readRequest, requestJson } from "../shell/proto-json.js";

const defineJson = () => requestJson("ObjectStore/DefineCollection", DefineCollectionRequest);

export async function getDefinition(cli: Cli, collection: string): Promise<void> {
  const { definition } = await cli.plinth.objectStore.getDefinition({ collection });
  await cli.printObject(await asJson(definition));
}

export async function define(cli: Cli, collection: string, file: string, flags: { etag?: string; replace?: boolean }) {
  const given = await readRequest(cli, file, "a definition", (await defineJson()).parse);
  if (given.collection && given.collection !== collection)
    throw new UsageError(`The definition is for ${quote(given.collection)}, not ${quote(collection)}.`);
  const { definition } = await cli.plinth.objectStore.defineCollection({
    ...given,
    collection,
    etag: flags.etag ?? given.etag,
    replace: flags.replace || given.replace,
  });
  await cli.print(await asJson(definition), `Defined ${collection}.`);
}

/** Returns the definition in protobuf's JSON form, which `define` accepts. */
async function asJson(definition: CollectionDefinition) {
  return (await defineJson()).format({ ...definition, replace: false });
}
