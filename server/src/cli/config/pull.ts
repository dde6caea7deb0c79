import { isRecord } from "../../lib/json/is-record.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { toJson } from "../shell/terminal.js";
import { saveFile } from "../shell/write-file.js";
import { isSame } from "./changes.js";
import { ConfigFile } from "./file.js";
import { type Json, memberOf } from "./json.js";
import { KEEP } from "./placeholders.js";
import { checkSectionKeys, chosenSections, SECTIONS } from "./sections.js";

export interface PullFlags {
  only?: string[];
  force?: boolean;
}

export async function pull(cli: Cli, name: string, { only, force }: PullFlags): Promise<void> {
  const chosen = chosenSections(only);
  const previous = name === "-" ? undefined : await openPrevious(cli, name, force);
  const contents: Json = {};
  for (const section of SECTIONS) {
    const written = previous?.contents[section.key];
    contents[section.key] = chosen.includes(section) ? await section.pull(cli.plinth, written) : written;
  }
  for (const path of newlyKept(contents, previous?.contents, []))
    cli.note(`${path} stays on the server, as it looks like a secret or belongs to this site alone.`);
  const text = `${toJson(contents, 2)}\n`;
  if (name === "-") return cli.write(text);
  const isChanged = !isSame(contents, previous?.contents);
  if (isChanged && previous?.hasComments && !force)
    throw new CliError(
      `${name} has comments, which a pull would lose. Edit it by "plinth config diff", or add --force.`,
    );
  if (isChanged) await saveFile(cli.path(name), text, { replace: true });
  await cli.print({ file: name, changed: isChanged }, isChanged ? `Wrote ${name}.` : `${name} is up to date.`);
}

/** A file that cannot be read may be someone's unfinished edit, or no config file at all. */
async function openPrevious(cli: Cli, name: string, force: boolean | undefined): Promise<ConfigFile | undefined> {
  try {
    const file = await ConfigFile.open(cli, name);
    await file?.locating(() => checkSectionKeys(file.contents));
    return file;
  } catch (error) {
    if (!(error instanceof CliError)) throw error;
    if (force) return undefined;
    throw new CliError(`${error.message} Add --force to replace the file.`, error.exitCode, error.details);
  }
}

function newlyKept(value: unknown, previous: unknown, path: string[]): string[] {
  if (!isRecord(value) || isSame(value, previous)) return [];
  if (isSame(value, KEEP)) return [path.join(".")];
  return Object.entries(value).flatMap(([key, inner]) => newlyKept(inner, memberOf(previous, key), [...path, key]));
}
