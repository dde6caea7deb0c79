// Names every output, and checks the names, before any image is sent.

import { extname, isAbsolute, join, normalize, parse, resolve } from "node:path";
import { extensionOf, FORMATS, type FormatName, formatOf } from "#sdk/images/formats.js";
import { CliError, UsageError } from "../shell/failures.js";
import { statOf } from "./inputs.js";

export interface OutputFlags {
  format?: string;
  out?: string;
  outDir?: string;
  name?: string;
  overwrite?: boolean;
  skipExisting?: boolean;
}

export interface Conversion {
  file: string;
  output: string;
  format: FormatName;
  isSkipped: boolean;
}

export const FORMAT_NAMES = [...FORMATS, "jpg", "tif"];

export function planOutputs(cwd: string, files: string[], flags: OutputFlags): Conversion[] {
  const { out, outDir, name, format } = flags;
  if ([out, outDir, name, format].every((flag) => flag === undefined))
    throw new UsageError("Say where the results go, with --out, --out-dir, --name or --format.");
  if (out !== undefined && files.length > 1)
    throw new UsageError(`--out names one file, and there are ${files.length} images. Use --out-dir or --name.`);
  const inputs = new Set(files.map((file) => identityOf(resolve(cwd, file))));
  const taken = new Map<string, string>();
  return files.map((file) => {
    const output = out ?? outputName(file, flags);
    // Many file systems tell neither letter case nor the spellings of an accent apart.
    const key = resolve(cwd, output).normalize("NFC").toLowerCase();
    if (taken.has(key))
      throw new UsageError(`${taken.get(key)} and ${file} would both become ${output}. Tell them apart with --name.`);
    taken.set(key, file);
    const existing = identityOf(resolve(cwd, output));
    if (existing && inputs.has(existing))
      throw new UsageError(`${output} is an input, and would be overwritten. Give another --out, --out-dir or --name.`);
    if (existing && !flags.overwrite && !flags.skipExisting)
      throw new CliError(`${output} exists, so nothing was converted. Add --overwrite or --skip-existing.`);
    return { file, output, format: outputFormat(output, format), isSkipped: Boolean(existing && flags.skipExisting) };
  });
}

function outputName(file: string, { name: pattern = "{name}.{ext}", outDir = ".", format }: OutputFlags): string {
  const { dir, name, ext } = parse(file);
  const parts = new Map(Object.entries({ dir: dir || ".", name, ext: outputExtension(ext.slice(1), format) }));
  const filled = pattern.replace(/\{(\w*)\}/g, (placeholder, part: string) => {
    const value = parts.get(part);
    if (value === undefined) throw new UsageError(`--name has ${placeholder}, and knows only {dir}, {name} and {ext}.`);
    return value;
  });
  return isAbsolute(filled) && outDir === "." ? normalize(filled) : join(outDir, filled);
}

function outputExtension(own: string, format: string | undefined): string {
  const wanted = formatOf(format ?? "");
  if (wanted) return extensionOf(wanted);
  if (formatOf(own)) return own;
  return /^hei[cf]$/i.test(own) ? "jpg" : "png";
}

function outputFormat(output: string, given: string | undefined): FormatName {
  const [named, wanted] = [formatOf(extname(output).slice(1)), formatOf(given ?? "")];
  if (named && wanted && named !== wanted) throw new UsageError(`The name ${output} does not suit --format ${given}.`);
  const format = wanted ?? named;
  if (!format)
    throw new UsageError(`The name ${output} does not end in the extension of an output format. Add --format.`);
  return format;
}

/** Returns an id that all names of a file share, links included. */
function identityOf(path: string): string | undefined {
  const found = statOf(path);
  return found && `${found.dev}:${found.ino}`;
}
