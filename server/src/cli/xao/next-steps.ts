// Tells the owner which Perl is left to rewrite, and which command to run next.
import { isXaoProject } from "../folders/xao-project.js";
import type { Job } from "./job.js";
import type { Templates } from "./templates.js";

const webObjectsOf = ({ dump }: Job) => dump.site.own_objects?.filter((name) => name.startsWith("Web::")) ?? [];

export function reportPerl(job: Job): void {
  const { report, dump } = job;
  for (const name of webObjectsOf(job))
    report.add(
      "perl",
      `${name}: write it as the JavaScript function ${name.slice(5)} for \`plinth pages serve --objects\`, or as the template /objects/${name.slice(5)}.`,
    );
  for (const name of dump.site.own_objects ?? [])
    if (!name.startsWith("Web::") && name !== "Config")
      report.add(
        "perl",
        "These classes do not run in Plinth. If one does more than build its structure, move that to your own code.",
        name,
      );
}

const quoted = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export function nextCommand(job: Job, site: string, templates: Templates | undefined): string {
  const { cli, flags, dump } = job;
  // The command line may hold a key, so it is not repeated.
  if (flags.dryRun) return "run the same command without --dry-run";
  const words = ["plinth", "pages", "serve", "--site", site];
  if (cli.host.args.some((word) => word.startsWith("--address"))) words.push("--address", String(cli.address));
  if (webObjectsOf(job).length) words.push("--objects", "objects.mjs");
  const folder = dump.site.project_folder;
  const mappings = Object.values(Object(dump.site.config.path_mapping_table));
  if (templates?.hasBinaryFiles || mappings.some((mapping) => Object(mapping).type === "maptodir"))
    words.push("--project", templates?.project ?? (folder && isXaoProject(folder) ? folder : "PROJECT_FOLDER"));
  return words.map(quoted).join(" ");
}
