import { existsSync, statSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { PlinthError } from "../api/errors.js";
import { checkBackup, type Manifest, type Totals } from "../services/installation/offline.js";
import type { Command } from "./shell/command.js";
import { onSite } from "./shell/connection.js";
import type { Cli } from "./shell/context.js";
import { CliError, UsageError } from "./shell/failures.js";
import { Interruption } from "./shell/interruption.js";
import { counted } from "./shell/terminal.js";
import { fillFile } from "./shell/write-file.js";

interface BackupFlags {
  secrets: boolean;
  skipLostFiles?: boolean;
  overwrite?: boolean;
}

export function addBackup(program: Command, cli: Cli): void {
  program
    .command("backup")
    .description("write all of a running server's data into a file; with --site, only that site's, and no secrets")
    .argument("<file>")
    .option("--no-secrets", "leave out the secret")
    .option("--skip-lost-files", "go on if the storage has lost a file")
    .option("--overwrite", "replace the file, once the new backup is complete")
    .examples("backup monday.plinth", "backup --site bakery bakery.plinth")
    // PLINTH_SITE is ignored here: a variable that is left set must not cut the nightly backup down to one site.
    .action((name: string, flags: BackupFlags) => backUp(cli, name, flags, program.opts().site !== undefined));
}

export function addRestore(program: Command, cli: Cli): void {
  program
    .command("restore")
    .description("fill a new installation from a backup; run it with the server's settings, before the server")
    .argument("<file>")
    .option("--check", "only read the file, and say whether it is intact")
    .configureHelp({ showGlobalOptions: false })
    .examples("restore monday.plinth", "restore --check monday.plinth")
    .action(async (name: string, { check }: { check?: boolean }) => {
      const ignored = Object.keys(program.opts()).find((option) => option !== "json");
      if (ignored) throw new UsageError("restore calls no server, and takes the whole file: it has no such option.");
      if (!statSync(cli.path(name)).isFile()) throw new UsageError(`${name} must be a file, as it is read twice.`);
      const file = await open(cli.path(name));
      try {
        const backup = await checkBackup(file);
        if (!check) for (const note of await restoreHere(cli, file, backup.manifest)) cli.note(note);
        await report(cli, check ? `${name} is whole:` : "Restored", backup);
      } finally {
        await file.close();
      }
    });
}

async function backUp(cli: Cli, name: string, flags: BackupFlags, thisSiteOnly: boolean): Promise<void> {
  const path = cli.path(name);
  if (name === "-" || (existsSync(path) && !statSync(path).isFile()))
    throw new UsageError(`${name} must name a plain file.`);
  if (existsSync(path) && !flags.overwrite) throw new CliError(`${name} exists. Give another name, or --overwrite.`);
  const { installation } = cli.plinth;
  const request = { thisSiteOnly, omitSecrets: !flags.secrets, skipLostFiles: flags.skipLostFiles };
  const interruption = new Interruption(cli.host);
  // A backup of all sites must not fail because PLINTH_SITE names one that is gone.
  const options = { signal: interruption.signal, ...onSite(thisSiteOnly ? undefined : "default") };
  const writing = { replace: Boolean(flags.overwrite), mode: 0o600, durable: true };
  const backup = await fillFile(path, writing, async (file) => {
    const progress = cli.progress("MB");
    let bytes = 0;
    for await (const { chunk } of installation.backup(request, options)) {
      interruption.check();
      await file.appendFile(chunk);
      bytes += chunk.length;
      progress.set(Math.floor(bytes / 1e6));
    }
    return checkBackup(file);
  }).finally(() => interruption.release());
  await report(cli, `Wrote ${name}:`, backup);
}

/** The server's code is loaded only for this command. */
async function restoreHere(cli: Cli, file: FileHandle, manifest: Manifest): Promise<string[]> {
  const [{ restore }, { readSettings }, { pino }] = await Promise.all([
    import("../services/installation/restore.js"),
    import("../config/settings.js"),
    import("pino"),
  ]);
  const { env } = cli.host;
  const settings = readSettings({ ...env, PLINTH_DATA_DIR: cli.path(env.PLINTH_DATA_DIR?.trim() || "plinth-data") });
  // No log is needed, as an error that a server would log and retry makes the restore fail.
  return restore(file, manifest, settings, pino({ enabled: false })).catch((error) => {
    if (!(error instanceof PlinthError && error.cause instanceof Error)) throw error;
    const { message, code } = error.cause as NodeJS.ErrnoException;
    throw new CliError(`The restore failed, and can be run again: ${error.message} (${message || code})`);
  });
}

function report(cli: Cli, lead: string, { manifest, totals }: { manifest: Manifest; totals: Totals }): Promise<void> {
  const { release, schema, time, site, secrets } = manifest;
  const { rows, files, fileBytes, lostFiles } = totals;
  if (lostFiles) cli.note(`Files that the storage had lost, and the backup lacks: ${lostFiles}.`);
  const parts = [
    site === undefined ? "all sites" : `the site ${site}`,
    `${rows} rows`,
    `${counted(files, "file")} (${(fileBytes / 1e6).toFixed(1)} MB)`,
    `${secrets ? "with" : "without"} secrets`,
    `as of ${new Date(time).toISOString()}`,
  ];
  const summary = { release, schema, time, site, hasSecrets: Boolean(secrets), ...totals };
  return cli.print(summary, `${lead} ${parts.join(", ")}`);
}
