// Checks a set of templates without running them. Each is scanned alone, and then the includes are followed. What only
// a render can know, such as a computed path or a variable of the request, is never reported.
import { quote } from "../../../api/errors.js";
import type { Write } from "../run/usage.js";
import type { Syntax } from "../syntax/template.js";
import { HOLE } from "../syntax/template-source.js";
import { builtInTemplates } from "../templates/built-in.js";
import { isFragment } from "../templates/paths.js";
import { type Problem, Scan } from "./scan.js";

export interface TemplateSource {
  path: string;
  text: string;
  /** The default is "xao". */
  syntax?: Syntax;
}

export interface CheckResult {
  /** The problems are sorted by path, line and column. */
  problems: Problem[];
  /** These are the pages that can write, themselves or through what they include, sorted by path. */
  writers: { path: string; writes: Write[] }[];
}

/** `objects` names the site's objects that are not templates. Of two templates with one path, the later one counts. */
export function checkTemplates(
  templates: Iterable<TemplateSource>,
  { objects = [] }: { objects?: string[] } = {},
): CheckResult {
  const sources = new Map([...builtInTemplates(), ...templates].map((template) => [template.path, template]));
  const known = { paths: new Set(sources.keys()), objects: new Set(objects) };
  const scans = [...sources.values()]
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, text, syntax = "xao" }) => new Scan(path, text, syntax, known));
  return { problems: problemsOf(scans, known.paths), writers: writersOf(scans) };
}

function problemsOf(scans: Scan[], paths: ReadonlySet<string>): Problem[] {
  const variables = new Set(scans.flatMap((scan) => [...scan.variables]));
  const includes = scans.flatMap((scan) => scan.includes);
  // A fragment that is only ever printed may hold any text.
  const printed = new Set(includes.flatMap(({ path, use }) => (use === "unparsed" && isFragment(path) ? path : [])));
  for (const { path, use } of includes) if (use === "run") printed.delete(path);
  return scans.flatMap((scan) => {
    if (printed.has(scan.path)) return [];
    const missing = scan.includes
      .filter(({ path, use }) => use !== "possible" && !path.includes(HOLE) && !paths.has(path))
      .map(({ path, at }): Problem => {
        return { ...at, kind: "missing-include", name: path, message: `there is no template ${quote(path)}` };
      });
    const unknown = scan.doubts.filter(({ name }) => !variables.has(name));
    return [...scan.problems, ...unknown, ...missing].sort((a, b) => a.line - b.line || a.column - b.column);
  });
}

/** Spreads each kind of write from the templates that make it to those that include them. */
function writersOf(scans: Scan[]): CheckResult["writers"] {
  const includers = new Map<string, Scan[]>();
  for (const scan of scans)
    for (const { path, use } of scan.includes) {
      if (use === "unparsed") continue;
      if (!includers.has(path)) includers.set(path, []);
      includers.get(path)?.push(scan);
    }
  const computed = [...includers.keys()].filter((path) => path.includes(HOLE));
  const pending = scans.filter(({ writes }) => writes.size);
  for (let scan = pending.pop(); scan; scan = pending.pop()) {
    const { path, writes } = scan;
    for (const name of [path, ...computed.filter((pattern) => mayBe(pattern, path))])
      for (const includer of includers.get(name) ?? []) {
        const before = includer.writes.size;
        for (const write of writes) includer.writes.add(write);
        if (includer.writes.size > before) pending.push(includer);
      }
  }
  const pages = scans.filter(({ path, writes }) => writes.size && !isFragment(path));
  return pages.map(({ path, writes }) => ({ path, writes: [...writes].sort() }));
}

/** A computed path may be any that starts and ends as it does. One that is computed as a whole says nothing. */
function mayBe(pattern: string, path: string): boolean {
  const [start, end] = [pattern.slice(0, pattern.indexOf(HOLE)), pattern.slice(pattern.lastIndexOf(HOLE) + 1)];
  return start + end !== "/" && path.startsWith(start) && path.endsWith(end);
}
