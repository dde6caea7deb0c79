// Imports an XAO site. All that can refuse the whole import comes first: the dump is read to its end, its objects are
// surveyed, and the templates are checked. After that, a thing that cannot be stored is reported, and the others go on.
// A dry run takes the same steps, and leaves out only the calls that write.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { hasReason } from "#sdk";
import type { Limits } from "../../api/limits.js";
import { encodingNamed } from "../../lib/text/decode.js";
import { FileError } from "../records/file-error.js";
import { openInput } from "../records/input-file.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT, explain, UsageError } from "../shell/failures.js";
import { Interruption } from "../shell/interruption.js";
import { ClashFinder } from "./clashes.js";
import { configOf, importConfig, SOURCE_KEY } from "./config.js";
import { claimContentList, importContent } from "./content.js";
import { DefinitionImport } from "./definitions.js";
import { DiskMap } from "./disk-map.js";
import { Dump } from "./dump.js";
import { digestOf, type Job, type XaoFlags } from "./job.js";
import { Journal } from "./journal.js";
import { Lists } from "./lists.js";
import { nextCommand, reportPerl } from "./next-steps.js";
import { ObjectImport } from "./objects.js";
import { importPasswords } from "./passwords.js";
import { Report } from "./report.js";
import { survey } from "./survey.js";
import { importTemplates, readTemplates, type Templates } from "./templates.js";
import { importUserTypes, type Login, loginsOf, moveBuiltInType, storedTypes } from "./user-types.js";

const SCOPES = ["site:admin", "objects:read", "objects:write", "identity:admin", "content:preview", "pages:write"];

export async function importXao(cli: Cli, file: string, flags: XaoFlags): Promise<void> {
  const cleanups: (() => unknown)[] = [];
  try {
    const input = await openInput(file === "-" ? file : cli.path(file), cli.host.stdin);
    cleanups.push(() => input.close());
    const dump = await Dump.open(input);
    const encoding = encodingOf(dump, flags);
    const { site, limits, scopes } = await cli.plinth.sites.getCaller({});
    const lacking = SCOPES.filter((scope) => !scopes.includes(scope));
    if (lacking.length) throw new CliError(`The key lacks ${lacking.join(", ")}. Nothing was changed.`, EXIT.denied);
    const journal = await journalOf(cli, file, dump, flags);
    const [marks, interruption, report] = [new DiskMap(), new Interruption(cli.host), new Report()];
    cleanups.push(
      () => journal.close(),
      () => marks.close(),
      () => interruption.release(),
    );
    await journal.load();
    const job = { cli, flags, limits: limits as Limits, dump, encoding, journal, report, marks, interruption };
    const templates = readTemplates(job);
    await run(job, templates);
    await report.print(cli, {
      dryRun: Boolean(flags.dryRun),
      journal: journal.path,
      next: nextCommand(job, site, templates),
    });
    if (report.isIncomplete) cli.exitCode = EXIT.failed;
  } catch (error) {
    if (hasReason(error, "NOT_FOUND") && error.metadata.kind === "site")
      throw new CliError(
        `${error.message}. Make it with \`plinth sites create\`, or choose another --site.`,
        EXIT.notFound,
      );
    throw error instanceof FileError ? new CliError(`${file}: ${error.message}. Nothing was changed.`) : error;
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}

async function run(job: Job, templates: Templates | undefined): Promise<void> {
  const lists = Lists.of(job);
  const contentUri = claimContentList(job, lists);
  const logins = loginsOf(job, lists);
  const config = configOf(job);
  reportPerl(job);
  await survey(job, lists, logins);

  job.journal.create();
  try {
    await importConfig(job, config, templates?.access);
    await moveBuiltInType(job, lists, logins);
    const definitions = new DefinitionImport(job);
    await definitions.beforeObjects(lists);
    const { inForce } = definitions;
    const clashes = job.flags.dryRun ? new ClashFinder(job, inForce, await storedTypes(job)) : undefined;
    await new ObjectImport(job, lists, inForce, logins, clashes).run();
    await definitions.afterObjects();
    await importUserTypes(job, logins);
    job.journal.save();
    for (const login of logins) if (login.isStored) await importPasswords(job, login);
    await reportRemovedStructure(job, lists, logins);
    await importContent(job, contentUri);
    if (templates) await importTemplates(job, templates);
  } catch (error) {
    if (job.flags.dryRun) throw error;
    const { message, exitCode, details } = explain(error, job.cli);
    throw new CliError(
      `${message.replace(/\.?$/, ".")} The import is not complete. Run it again to store the rest.`,
      exitCode,
      details,
    );
  } finally {
    job.journal.save();
  }
}

/** Definitions and user types also govern what Plinth has added, so not even --delete removes them. */
async function reportRemovedStructure({ journal, report }: Job, lists: Lists, logins: Login[]): Promise<void> {
  for await (const name of journal.names("definition"))
    if (!lists.has(name)) report.add("removed", "The definitions of these lists stay.", name);
  for await (const name of journal.names("user type"))
    if (name !== "user" && !logins.some(({ type }) => type.name === name))
      report.add("removed", "These user types stay, and their users can log in. See `plinth user-types delete`.", name);
}

function encodingOf({ site }: Dump, flags: XaoFlags): string {
  const charset = String(site.config.charset || "utf-8");
  const encoding = flags.encoding ?? encodingNamed(charset);
  if (encoding && !encoding.startsWith("utf-16")) return encoding;
  throw new UsageError(
    `Plinth cannot read a site in ${encoding ?? charset}. Name its encoding, as in --encoding windows-1252.`,
  );
}

/** A site that is deleted and made again has another time of creation, and so another journal. */
async function journalOf(cli: Cli, file: string, dump: Dump, flags: XaoFlags): Promise<Journal> {
  const { site } = await cli.plinth.sites.getSite({});
  const header = JSON.stringify({ site: site?.name, created: site?.createTime });
  const name = `plinth-import-${site?.name}-${digestOf(header)?.slice(0, 8)}.journal`;
  const path = cli.path(flags.journal ?? join(dirname(file), name));
  const source = site?.config?.[SOURCE_KEY];
  if (source && source !== dump.site.name)
    throw new CliError(
      `The site ${site?.name} was imported from the project ${source}, and this is a dump of ${dump.site.name}. Choose another --site. Nothing was changed.`,
    );
  if (source && !flags.journal && !existsSync(path))
    throw new CliError(
      `The site ${site?.name} was imported before, and that import's journal, ${name}, is not beside this dump. Pass it as --journal. If it is lost, give --journal a new name: what differs is then kept, and what was deleted in Plinth comes back. Nothing was changed.`,
    );
  return new Journal(path, header, !flags.dryRun);
}
