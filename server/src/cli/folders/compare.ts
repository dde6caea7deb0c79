// Compares a folder with the server, and decides what a pull or a push does with each document.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { CliError } from "../shell/failures.js";
import { isBinaryFile } from "./binary.js";
import { percent } from "./file-names.js";
import { filesIn, readText, type TextOptions } from "./local.js";
import type { Document, Remote } from "./remote.js";
import { formOf, type SyncState } from "./state.js";
import { refuseXaoProject } from "./xao-project.js";

export interface Pair {
  key: string;
  file: string;
  local?: Document;
  stored?: Document;
  /** This is set if the file could not be read. */
  error?: unknown;
  /** This is true if the file is not text. It is never pushed, and does not count as removed. */
  isBinary?: boolean;
}

export type Action = "none" | "create" | "update" | "delete" | "keep" | "conflict";

/** Makes a three-way comparison of the digests of the source, the target, and the version that both last had. */
export function decide(
  { source, target, base }: Record<"source" | "target" | "base", string | undefined>,
  flags: { delete?: boolean; force?: boolean },
): Action {
  if (source === target) return "none";
  if (!source && !flags.delete) return "keep";
  if (target !== base && !flags.force) return source === base ? "keep" : "conflict";
  if (!source) return "delete";
  return target ? "update" : "create";
}

/**
 * Pairs each document of either side with its counterpart, sorted by file. `leftovers` are the files that tools have left
 * behind, and `unsupported` are the other files that are not documents.
 */
export async function pairUp(
  folder: string,
  remote: Remote,
  state: SyncState,
  { keepCrlf, ...options }: TextOptions & { keepCrlf?: boolean },
): Promise<{ pairs: Pair[]; unsupported: string[]; leftovers: string[] }> {
  const leftovers: string[] = [];
  const files = existsSync(folder) ? [...filesIn(folder, leftovers)] : [];
  refuseXaoProject(folder, files);
  const onServer = await remote.readAll();
  const pairs = new Map<string, Pair>();
  const unsupported: string[] = [];
  for (const file of files) {
    const key = remote.keyOf(file);
    if (key === undefined) {
      unsupported.push(file);
      continue;
    }
    const twin = pairs.get(key);
    if (twin) throw new CliError(`${twin.file} and ${file} are the same item. Remove one. Nothing was changed.`);
    const stored = onServer.get(key);
    const form = state.forms.get(key) ?? (stored && formOf(stored));
    try {
      if (isBinaryFile(join(folder, file), options.encoding)) {
        pairs.set(key, { key, file, stored, isBinary: true });
        continue;
      }
      const text = readText(join(folder, file), { ...form, ...(keepCrlf && { crlf: true }) }, options);
      pairs.set(key, { key, file, stored, local: { text, traits: remote.traitsOf(file, form?.traits) } });
    } catch (error) {
      pairs.set(key, { key, file, stored, error });
    }
  }
  const absent = [...onServer]
    .filter(([key]) => !pairs.has(key))
    .map(([key, stored]) => ({ key, stored, file: remote.fileOf(key, stored.traits) }));
  const all = [...pairs.values(), ...absent];
  const folders = new Set(all.flatMap(({ file }) => foldersOf(file)));
  // The server may have both "a" and "a/b". The file then takes another spelling.
  for (const pair of absent) if (folders.has(pair.file)) pair.file = respelled(pair.file);
  for (const key of state.bases.keys()) if (!pairs.has(key) && !onServer.has(key)) state.bases.delete(key);
  return { pairs: all.sort((a, b) => (a.file < b.file ? -1 : 1)), unsupported, leftovers };
}

function foldersOf(file: string): string[] {
  const parent = posix.dirname(file);
  return parent === "." ? [] : [parent, ...foldersOf(parent)];
}

/** Escapes the first character of the file's name. */
const respelled = (file: string) => file.replace(/(?<=^|\/)[^%/](?=[^/]*$)/u, percent);
