import { readdirSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { formatOf } from "#sdk/images/formats.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

const isImage = (name: string) => Boolean(formatOf(extname(name).slice(1))) || /\.(hei[cf]|svg)$/i.test(name);

/** Expands each folder to the images directly in it. */
export function imageFiles(cli: Cli, given: string[]): string[] {
  return given.flatMap((path) => {
    if (!isFolder(cli.path(path))) return path;
    const names = readdirSync(cli.path(path)).filter((name) => !name.startsWith("."));
    const images = names.filter((name) => isImage(name) && !isFolder(cli.path(join(path, name))));
    if (!images.length) throw new CliError(`The folder ${path} holds no image. Subfolders are not searched.`);
    const others = names.length - images.length;
    if (others) cli.note(`${path}: left out ${counted(others, "item")}, as a subfolder or not named like an image.`);
    return images.sort().map((name) => join(path, name));
  });
}

/** A path that cannot be read fails later, on its own. */
function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
