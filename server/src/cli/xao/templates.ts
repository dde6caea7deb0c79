// Reads the template folders as XAO does, a later one hiding an earlier one's files, and stores them with explicit escaping.
import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checkLimit } from "../../api/limits.js";
import { checkPath, checkTemplates, isFragment } from "../../services/pages/offline.js";
import { isBinaryFile } from "../folders/binary.js";
import { filesIn, readText } from "../folders/local.js";
import { CONCURRENCY } from "../folders/remote.js";
import { TemplateRemote } from "../folders/template-remote.js";
import { isXaoProject, refuseXaoProject } from "../folders/xao-project.js";
import { inParallel } from "../shell/batch.js";
import { explain, UsageError } from "../shell/failures.js";
import type { Values } from "./dump.js";
import { digestOf, type Job, reconcile } from "./job.js";
import { pageAccessOf } from "./page-access.js";

const KIND = "template";
const TRAITS = { escaping: "explicit", syntax: "xao" };

export interface Templates {
  /** This maps each template's path to its text, or to undefined if its file cannot be stored. */
  texts: Map<string, string | undefined>;
  /** These values of the config follow from the templates. */
  access: Values;
  /** This is the project's folder, if the site's own templates lie in one. */
  project: string | undefined;
  hasBinaryFiles: boolean;
}

/** Reads and checks the templates. Returns undefined if the import leaves templates alone. */
export function readTemplates(job: Job): Templates | undefined {
  const { report, limits, encoding } = job;
  const folders = foldersOf(job);
  if (!folders.length) {
    report.add("file", "No templates were imported. Name their folders with --templates.");
    return undefined;
  }
  const files = new Map<string, string>();
  for (const folder of folders) {
    const leftovers: string[] = [];
    const found = [...filesIn(folder, leftovers)];
    refuseXaoProject(folder, found);
    for (const file of found) if (!/(^|\/)CVS\//.test(file)) files.set(`/${file}`.normalize("NFC"), join(folder, file));
    for (const file of leftovers) report.add("file", "These are named like backups or a tool's own files.", file);
  }
  const own = folders.at(-1) as string;
  const ofProject = folders.findLast((folder) => isXaoProject(dirname(folder)));
  if (ofProject && !isXaoProject(dirname(own)) && basename(own) === "templates")
    throw new UsageError(`${own} would hide the project's own templates. Name it before ${ofProject}.`);
  const project = basename(own) === "templates" ? dirname(own) : undefined;
  let hasBinaryFiles = false;
  const texts: Templates["texts"] = new Map();
  for (const [path, file] of files) {
    if (isBinaryFile(file, encoding)) {
      const isServed = project && file.startsWith(join(own, "/"));
      const advice = isServed
        ? "`plinth pages serve --project` sends them from the project's folder."
        : "Copy them into a folder for `plinth pages serve --static`.";
      report.add("file", `These are binary files. ${advice}`, path);
      hasBinaryFiles ||= Boolean(isServed);
      continue;
    }
    try {
      texts.set(
        checkPath(path, "The path"),
        readText(file, { crlf: true }, { maxBytes: limits.template_bytes, encoding }),
      );
      checkLimit(limits, "template_bytes", Buffer.byteLength(texts.get(path) ?? ""), "The template's size");
    } catch (error) {
      texts.set(path, undefined);
      report.skip(
        KIND,
        path,
        explain(error)
          .message.replace("push --encoding", "--encoding")
          .replace(/ Push it apart.*/, ""),
      );
    }
  }
  const readable = [...texts].flatMap(([path, text]) => (text === undefined ? [] : { path, text }));
  checkLimit(limits, "templates", readable.length, "the number of templates");
  const bytes = readable.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
  checkLimit(limits, "site_template_bytes", bytes, "the size of the templates");

  const { problems, writers } = checkTemplates(readable);
  for (const { path, line, column, kind, message } of problems) {
    report.add("template", `${path}:${line}:${column}: ${message}`);
    if (kind !== "syntax" || isFragment(path) || texts.get(path) === undefined) continue;
    texts.set(path, undefined);
    report.skip(KIND, path, "These pages have a syntax error:");
  }
  for (const { path, text } of readable)
    if (/\bdata_id\s*=\s*["']\w/.test(text))
      report.add("template", "These name a content version by data_id. Versions have new ids.", path);
  return { texts, project, hasBinaryFiles, access: pageAccessOf(job, readable, writers) };
}

function foldersOf({ cli, flags, dump }: Job): string[] {
  if (flags.templates === false) return [];
  const folders = flags.templates ?? dump.site.template_folders ?? [];
  const missing = folders.find((folder) => !statSync(cli.path(folder), { throwIfNoEntry: false })?.isDirectory());
  if (missing === undefined) return folders.map((folder) => cli.path(folder));
  throw new UsageError(
    flags.templates
      ? `There is no folder ${missing}.`
      : `The old site has its templates in ${folders.join(" and ")}. Copy them to this machine and name each with --templates, in that order, or pass --no-templates.`,
  );
}

export async function importTemplates(job: Job, { texts }: Templates): Promise<void> {
  const remote = new TemplateRemote(job.cli);
  const stored = await remote.readAll();
  const paths = [...texts.keys()].filter((path) => texts.get(path) !== undefined);
  for await (const path of job.journal.names(KIND)) if (!texts.has(path)) paths.push(path);
  const progress = job.cli.progress("Templates", paths.length);
  await inParallel(paths, CONCURRENCY, async (path) => {
    const text = texts.get(path);
    const document = text === undefined ? undefined : { text, traits: TRAITS };
    const change = { kind: KIND, name: path, source: digestOf(document), target: digestOf(stored.get(path)) };
    await reconcile(job, change, () => (document ? remote.save(path, document) : remote.remove(path)));
    job.journal.save();
    progress.advance();
  });
}
