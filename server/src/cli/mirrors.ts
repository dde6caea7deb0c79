import { type MirrorRun, paginate } from "#sdk";
import type { Command } from "./shell/command.js";
import type { Cli } from "./shell/context.js";
import { CliError, EXIT, reportFailure } from "./shell/failures.js";
import { counted } from "./shell/terminal.js";

interface RunFlags {
  path?: string;
  forceDownload?: boolean;
  forceScale?: boolean;
}

export function addMirrors(program: Command, cli: Cli): void {
  const mirrors = program
    .command("mirrors")
    .description("list and run the mirrors that copy a collection's images")
    .examples("mirrors run photos");

  mirrors
    .command("list")
    .description("list the site's mirrors with their last runs")
    .examples("mirrors list")
    .action(() =>
      cli.printTable(withStatus(cli), {
        NAME: ({ mirror }) => mirror?.name,
        COLLECTION: ({ mirror }) => mirror?.collection,
        "LAST RUN": ({ status }) => (status?.run ? (status.run.endTime ?? "running") : "never"),
        OBJECTS: ({ status }) => status?.run?.totalCount,
        FAILED: ({ status }) => status?.run?.failedCount,
        "NEXT RUN": ({ status }) => status?.nextRunTime,
      }),
    );

  mirrors
    .command("run")
    .description("run a mirror and wait for it; the run continues if you interrupt the command")
    .argument("<name>", "the mirror")
    .option("--path <path>", "only this object")
    .option("--force-download", "download unchanged images too, even within the mirror's min_period")
    .option("--force-scale", "make the cached results again")
    .examples("mirrors run photos", "mirrors run photos --path /Products/p1 --force-download")
    .action((name: string, flags: RunFlags) => runMirror(cli, name, flags));
}

async function* withStatus({ plinth: { imageCache } }: Cli) {
  for await (const { name } of paginate(imageCache.listMirrors, {}, "mirrors")) yield imageCache.getMirror({ name });
}

async function runMirror(cli: Cli, name: string, flags: RunFlags): Promise<void> {
  const { imageCache } = cli.plinth;
  const progress = cli.progress(name);
  let run: MirrorRun | undefined;
  for await ({ run } of imageCache.runMirror({ name, ...flags }))
    if (run) progress.set(run.updatedCount + run.unchangedCount + run.failedCount, run.totalCount);
  if (!run?.endTime) throw new CliError(`The server stopped reporting before the run of ${name} had ended.`);
  if (flags.path && !run.totalCount)
    throw new CliError(`The mirror ${name} has no object ${flags.path}.`, EXIT.notFound);
  const outcome = `${run.updatedCount} updated, ${run.unchangedCount} unchanged, ${run.failedCount} failed`;
  await cli.print(run, `${counted(run.totalCount, "object")}: ${outcome}; ${counted(run.downloadCount, "download")}.`);
  if (!run.failedCount) return;
  cli.exitCode = EXIT.failed;
  for await (const { path, error } of paginate(imageCache.listMirrorItems, { name, failedOnly: true }, "items"))
    if (error && (!flags.path || path === flags.path))
      reportFailure(cli, new CliError(error.message, EXIT.failed, { reason: error.reason }), path);
}
