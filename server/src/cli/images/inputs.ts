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
    if (!statOf(cli.path(path))?.isDirectory()) return path;
    const names = readdirSync(cli.path(path)).filter((name) => !name.startsWith("."));
    const images = names.filter((name) => isImage(name) && !statOf(cli.path(join(path, name)))?.isDirectory());
    if (!images.length) throw new CliError(`The folder ${path} holds no image. Subfolders are not searched.`);
    const others = names.length - images.length;
    if (others) cli.note(`${path}: left out ${counted(others, "item")}, as a subfolder or not named like an image.`);
    return images.sort().map((name) => join(path, name));
  });
}

/** Returns undefined for a path that cannot be read, which fails later, on its own. */
export function statOf(path: string) {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
