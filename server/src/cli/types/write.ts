import { readFile } from "node:fs/promises";
import { hasReason } from "#sdk";
import { LIMITS, type Limits } from "../../api/limits.js";
import { checkContentType, definitionOfType } from "../../services/content/checks.js";
import { checkDefinition, Definition } from "../../services/object-store/offline.js";
import { CONTENT_TYPES } from "../config/content-types.js";
import { DEFINITIONS } from "../config/definitions.js";
import { ConfigFile } from "../config/file.js";
import { checking, type Resource, readEntries } from "../config/list-section.js";
import { Placeholders } from "../config/placeholders.js";
import { checkSectionKeys } from "../config/sections.js";
import type { Cli } from "../shell/context.js";
import { CliError, UsageError } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";
import { saveFile } from "../shell/write-file.js";
import { HEADER, typesOf } from "./module.js";

export interface TypesFlags {
  from?: string | true;
  out?: string;
}

/** Only a server knows its limits. */
const NO_LIMITS = Object.fromEntries(Object.keys(LIMITS).map((name) => [name, Infinity])) as Limits;

export async function writeTypes(cli: Cli, from: string | undefined, out = "-"): Promise<void> {
  const definitions = from
    ? await definitionsIn(cli, await ConfigFile.require(cli, from))
    : await definitionsOnServer(cli);
  const text = typesOf(definitions);
  if (out === "-") return cli.json ? cli.print({ types: text }, "") : cli.write(text);
  const previous = await readFile(cli.path(out), "utf8").catch(() => "");
  if (previous.trim() && !previous.includes(HEADER))
    throw new CliError(`${out} was not written by "plinth types", and was not replaced.`);
  await saveFile(cli.path(out), text, { replace: true });
  const contentTypes = definitions.filter(({ collection }) => collection.isVersioned).length;
  const collections = definitions.length - contentTypes;
  const what =
    counted(collections, "collection") + (contentTypes ? ` and ${counted(contentTypes, "content type")}` : "");
  await cli.print({ file: out, collections, contentTypes }, `Wrote the types of ${what} to ${out}.`);
}

async function definitionsOnServer(cli: Cli): Promise<Definition[]> {
  const definitions = await DEFINITIONS.list(cli.plinth);
  const contentTypes = await CONTENT_TYPES.list(cli.plinth).catch((error) => {
    if (!hasReason(error, "SCOPE_MISSING")) throw error;
    cli.note("The key lacks content:read, so any content types are left out.");
    return [];
  });
  return [
    ...definitions.map(({ message }) => new Definition(message)),
    ...contentTypes.map(({ message }) => definitionOfType(message)),
  ];
}

function definitionsIn(cli: Cli, file: ConfigFile): Promise<Definition[]> {
  function read<Message>(resource: Resource<Message>, check: (message: Message, limits: Limits) => Definition) {
    const { key, noun } = resource;
    if (!(key in file.contents)) return [];
    const given = new Placeholders(cli.host.env).resolve(file.contents[key], undefined, [key]);
    return [...readEntries(resource, given)].map(([name, { message, place }]) =>
      checking(place, `the ${noun} ${name}`, () => check(message, NO_LIMITS)),
    );
  }
  return file.locating(() => {
    checkSectionKeys(file.contents);
    const keys = [DEFINITIONS.key, CONTENT_TYPES.key];
    if (!keys.some((key) => key in file.contents)) throw new UsageError(`${file.name} has no ${keys.join(" or ")}.`);
    return [...read(DEFINITIONS, checkDefinition), ...read(CONTENT_TYPES, checkContentType)];
  });
}
