import { readFile } from "node:fs/promises";
import { LIMITS, type Limits } from "../../api/limits.js";
import { checkDefinition, Definition } from "../../services/object-store/offline.js";
import { DEFINITIONS } from "../config/definitions.js";
import { ConfigFile } from "../config/file.js";
import { checking, readEntries } from "../config/list-section.js";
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
    : (await DEFINITIONS.list(cli.plinth)).map(({ message }) => new Definition(message));
  const text = typesOf(definitions);
  if (out === "-") return cli.json ? cli.print({ types: text }, "") : cli.write(text);
  const previous = await readFile(cli.path(out), "utf8").catch(() => "");
  if (previous.trim() && !previous.includes(HEADER))
    throw new CliError(`${out} was not written by "plinth types", and was not replaced.`);
  await saveFile(cli.path(out), text, { replace: true });
  const { length } = definitions;
  await cli.print({ file: out, collections: length }, `Wrote the types of ${counted(length, "collection")} to ${out}.`);
}

function definitionsIn(cli: Cli, file: ConfigFile): Promise<Definition[]> {
  const { key } = DEFINITIONS;
  return file.locating(() => {
    checkSectionKeys(file.contents);
    if (!(key in file.contents)) throw new UsageError(`${file.name} has no ${key}.`);
    const given = new Placeholders(cli.host.env).resolve(file.contents[key], undefined, [key]);
    return [...readEntries(DEFINITIONS, given)].map(([name, { message, place }]) =>
      checking(place, `the definition ${name}`, () => checkDefinition(message, NO_LIMITS)),
    );
  });
}
