// `plinth templates check` reads folders or the site's stored templates, and lists what would fail in a render.
import { statSync } from "node:fs";
import { join } from "node:path";
import { LIMITS } from "../api/limits.js";
import type { TemplateSource } from "../services/pages/offline.js";
import { isBinaryFile } from "./folders/binary.js";
import { filesIn, readText } from "./folders/local.js";
import type { Traits } from "./folders/remote.js";
import { SyncState } from "./folders/state.js";
import { TemplateRemote } from "./folders/template-remote.js";
import type { Cli } from "./shell/context.js";
import { CliError, EXIT, reportFailure } from "./shell/failures.js";
import { counted } from "./shell/terminal.js";

export interface CheckFlags {
  stored?: boolean;
  object?: string[];
  syntax?: string;
  encoding?: string;
}

/** `file` is how the user knows the template: by its file, or by its path if it is stored. */
type Source = TemplateSource & { file: string };

const syntaxOf = (traits: Traits) => (traits.syntax === "cam" ? "cam" : "xao");

export async function check(cli: Cli, folders: string[], flags: CheckFlags): Promise<void> {
  const sources = new Map<string, Source>();
  if (flags.stored || !folders.length)
    for (const [path, { text, traits }] of await new TemplateRemote(cli).readAll())
      sources.set(path, { path, file: path, text, syntax: syntaxOf(traits) });
  for (const folder of folders) for (const source of readFolder(cli, folder, flags)) sources.set(source.path, source);

  const { checkTemplates } = await import("../services/pages/offline.js");
  const objects = flags.object?.flatMap((names) => names.split(",").map((name) => name.trim()));
  const { problems } = checkTemplates(sources.values(), { objects });
  for (const problem of problems) {
    const { path, line, column, message } = problem;
    const file = sources.get(path)?.file ?? path;
    await cli.print({ file, ...problem }, `${file}:${line}:${column}: ${message}`);
  }
  if (problems.length) cli.exitCode = EXIT.failed;
  const summary = `${counted(sources.size, "template")} checked, ${counted(problems.length, "problem")}.`;
  cli.note(summary, { checked: sources.size, problems: problems.length });
}

/** Reads the files that a push would send. One that cannot be read is reported, and counts as an empty template. */
function* readFolder(cli: Cli, given: string, { syntax, encoding }: CheckFlags): Generator<Source> {
  const folder = cli.path(given);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new CliError(`There is no folder ${given}.`);
  const remote = new TemplateRemote(cli, { syntax });
  const { forms } = new SyncState(folder, remote.kind, "");
  for (const name of filesIn(folder, [])) {
    if (isBinaryFile(join(folder, name), encoding)) continue;
    const [path, file] = [remote.keyOf(name), join(given, name)];
    let text = "";
    try {
      text = readText(join(folder, name), {}, { maxBytes: LIMITS.template_bytes.max, encoding });
    } catch (error) {
      reportFailure(cli, error, file);
      cli.exitCode = EXIT.failed;
    }
    yield { path, file, text, syntax: syntaxOf(remote.traitsOf(name, forms.get(path)?.traits)) };
  }
}
