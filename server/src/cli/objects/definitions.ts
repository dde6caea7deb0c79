import { type CollectionDefinition, DefineCollectionRequest } from "#sdk";
import { quote } from "../../api/errors.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { requestJson } from "../shell/proto-json.js";
import { readText } from "../shell/text-files.js";
import { etagOf, parseObject } from "./single.js";

const DEFINE = "ObjectStore/DefineCollection";

export async function getDefinition(cli: Cli, collection: string): Promise<void> {
  const { definition } = await cli.plinth.objectStore.getDefinition({ collection });
  await cli.printObject(await asJson(definition));
}

export async function define(cli: Cli, collection: string, file: string, flags: { etag?: string; replace?: boolean }) {
  const json = parseObject(await readText(file, cli.host), "A definition");
  const { toBytes } = await requestJson(DEFINE);
  let given: DefineCollectionRequest;
  try {
    given = DefineCollectionRequest.decode(toBytes(json));
  } catch (error) {
    throw new UsageError(`${file === "-" ? "Standard input" : file} is not a definition: ${(error as Error).message}`);
  }
  if (given.collection && given.collection !== collection)
    throw new UsageError(`The definition is for ${quote(given.collection)}, not ${quote(collection)}.`);
  const { definition } = await cli.plinth.objectStore.defineCollection({
    ...given,
    collection,
    etag: etagOf(flags) ?? given.etag,
    replace: flags.replace || given.replace,
  });
  await cli.print(await asJson(definition), `Defined ${collection}.`);
}

/** Protobuf's JSON, which `define` takes back. */
async function asJson(definition: CollectionDefinition | undefined) {
  const { fromBytes } = await requestJson(DEFINE);
  return fromBytes(
    DefineCollectionRequest.encode({ ...(definition as CollectionDefinition), replace: false }).finish(),
  );
}
