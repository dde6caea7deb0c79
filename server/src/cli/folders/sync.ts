// Pulls and pushes a folder. A state file records the digest that each document had at the last sync, so a three-way
// comparison shows which side has changed it. Neither direction overwrites a change that the other side has not seen.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { forEachFile } from "../shell/batch.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT, reportFailure } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";
import { saveFile } from "../shell/write-file.js";
import { type Action, decide, type Pair, pairUp } from "./compare.js";
import { CONCURRENCY, type Remote } from "./remote.js";
import { digestOf, SyncState } from "./state.js";

export interface SyncFlags {
  dryRun?: boolean;
  delete?: boolean;
  force?: boolean;
  only?: string[];
  keepCrlf?: boolean;
  encoding?: string;
}

type Direction = "pull" | "push";
type Change = Pair & { action: Action };

const WAYS_OUT = "`pull --force` takes the server's, `push --force` the folder's; --only limits either.";
const IN_THE_WAY = "The file is binary, and the server has a text of that name. Move the file away, and pull again.";

export async function sync(
  cli: Cli,
  remote: Remote,
  direction: Direction,
  given: string,
  flags: SyncFlags,
): Promise<void> {
  const folder = cli.path(given);
  const isPush = direction === "push";
  if (isPush && !existsSync(folder)) throw new CliError(`There is no folder ${given}.`);
  const { site, limits } = await cli.plinth.sites.getCaller({});
  const state = new SyncState(folder, remote.kind, `${cli.address}/${site}`);
  const maxBytes = limits[remote.kind === "content" ? "content_bytes" : "template_bytes"] ?? Number.POSITIVE_INFINITY;
  const { keepCrlf, encoding } = flags;
  const { pairs, unsupported, leftovers } = await pairUp(folder, remote, state, { keepCrlf, encoding, maxBytes });
  if (isPush) {
    for (const file of leftovers) cli.note(`${file} is left out: it is named like a backup or a tool's own file.`);
    for (const file of unsupported) cli.note(`${file} is left out: its extension is not one of a text.`);
  }

  const changes: Change[] = [];
  let [unchanged, refused] = [0, 0];
  for (const pair of chosen(cli, folder, pairs, flags.only)) {
    if (pair.isBinary) {
      if (isPush) cli.note(`${pair.file} is left out: it is a binary file.`);
      else if (pair.stored) {
        reportFailure(cli, new CliError(IN_THE_WAY), pair.file);
        refused++;
      }
      continue;
    }
    const [source, target] = (isPush ? [pair.local, pair.stored] : [pair.stored, pair.local]).map(digestOf);
    const action = decide({ source, target, base: state.bases.get(pair.key) }, flags);
    // A pull ignores an unreadable local file, unless the server has an entry that would replace it.
    if (pair.error && !isPush && !pair.stored) continue;
    if (pair.error || action === "conflict") {
      reportFailure(cli, pair.error ?? conflict(pair, state), pair.file);
      refused++;
    } else if (action === "none") {
      state.markInSync(pair.key, pair.stored);
      unchanged++;
    } else if (action === "keep") {
      const why = whyKept(pair, isPush);
      await cli.print({ action, file: pair.file, why }, `keep    ${pair.file}: ${why}`);
    } else changes.push({ ...pair, action });
  }
  if (refused && isPush) throw new CliError(`Nothing was pushed, because of ${counted(refused, "file")}.`);
  if (refused) cli.exitCode = EXIT.failed;

  const removed = changes.filter(({ local }) => !local).map(({ key }) => key);
  if (isPush && removed.length && !flags.dryRun) await remote.prepareRemoval?.(removed);

  let done = 0;
  try {
    const label = isPush ? "Pushing" : "Pulling";
    await forEachFile(cli, { label, items: changes, jobs: CONCURRENCY }, async (change) => {
      const { key, action, file, local, stored } = change;
      if (!flags.dryRun) {
        if (!isPush) await writeLocal(folder, remote, change);
        else await (local ? remote.save(key, local) : remote.remove(key));
        state.markInSync(key, isPush ? local : stored);
      }
      done++;
      const traits = differingTraits(change);
      await cli.print({ action, file }, `${action.padEnd(7)} ${file}${traits && `: ${traits}`}`);
    });
  } finally {
    if (!flags.dryRun) await state.save();
    const failed = refused + changes.length - done;
    const summary = `${done} ${flags.dryRun ? "would be " : ""}${direction}ed, ${unchanged} unchanged, ${failed} failed.`;
    cli.note(summary, { changed: done, unchanged, failed, dryRun: Boolean(flags.dryRun) });
  }
}

function conflict(pair: Pair, { bases }: SyncState): CliError {
  const cause = bases.has(pair.key)
    ? "The folder and the server have each changed it"
    : "The folder's differs from the server's, and was never pulled from this site or pushed to it";
  const traits = differingTraits(pair);
  return new CliError(`${cause}${traits && `: ${traits}`}. ${WAYS_OUT}`);
}

/** Names what differs besides the text, such as a template's escaping, since the file does not show it. */
function differingTraits({ local, stored }: Pair): string {
  if (!local || !stored) return "";
  return Object.entries(local.traits)
    .filter(([name, value]) => stored.traits[name] !== value)
    .map(([name, value]) => `its ${name} is ${value} in the folder and ${stored.traits[name]} on the server`)
    .join(", and ");
}

/** Applies --only, whose paths may be relative to the working directory or to the folder. */
function chosen(cli: Cli, folder: string, pairs: Pair[], only: string[] | undefined): Pair[] {
  if (!only) return pairs;
  const found = only.flatMap((given) => {
    const prefixes = [cli.path(given), join(folder, given)].map((path) => relative(folder, path).split(sep).join("/"));
    const within = pairs.filter(({ file }) =>
      prefixes.some((prefix) => !prefix || `${file}/`.startsWith(`${prefix}/`)),
    );
    if (!within.length)
      throw new CliError(`--only ${given} matches nothing, in the folder or on the server.`, EXIT.notFound);
    return within;
  });
  return [...new Set(found)];
}

function whyKept({ local, stored }: Pair, isPush: boolean): string {
  const [source, target, where] = isPush ? [local, stored, "on the server"] : [stored, local, "in the folder"];
  if (!source) return `only ${where}`;
  return `${target ? "changed" : "deleted"} ${where}`;
}

async function writeLocal(folder: string, remote: Remote, { key, file, local, stored }: Change): Promise<void> {
  if (!stored) return rm(join(folder, file));
  // A new type may need a new extension.
  const isRenamed = digestOf({ ...stored, traits: remote.traitsOf(file, stored.traits) }) !== digestOf(stored);
  const target = isRenamed ? remote.fileOf(key, stored.traits) : file;
  await saveFile(join(folder, target), stored.text, { replace: Boolean(local) && target === file });
  if (target !== file) await rm(join(folder, file), { force: true });
}
