// The import rules of docs/architecture.md, for server/src. Biome finds the cycles.
import { loadedBy } from "./graph.mjs";

/** Each service, with the others that it may import. Any other folder but cli/ is a lower one, and imports none. */
const SERVICES = {
  sites: [],
  store: [],
  content: [],
  text: [],
  mail: [],
  identity: ["store"],
  images: ["text"],
  "image-cache": ["store", "images"],
  pages: ["mail"],
  backup: [],
};

/** The files that join the services, with the entry files that each may import. */
const JOINERS = {
  "app.ts": ["index.ts"],
  "sealed-kinds.ts": ["index.ts"],
  "worker.ts": ["jobs.ts"],
  "settings.ts": ["settings.ts"],
  cli: ["offline.ts"],
};

/** They decode pictures and fonts, parse fetched pages or compute diffs: work for a child process. */
const FOR_WORKERS = ["sharp", "canvas", "@imagemagick/magick-wasm", "harfbuzzjs", "woff2-encoder", "parse5", "diff"];
const MAIN = "cli/main.ts";

const partOf = (file) => file.split("/")[0];

/** A sentence for each import that breaks a rule. */
export function brokenRules(graph) {
  const problems = [...graph].flatMap(([file, imports]) =>
    imports.flatMap(({ to, isPackage }) => {
      const problem = !isPackage && problemOf(file, to);
      return problem ? `${file} imports ${to}: ${problem}.` : [];
    }),
  );
  if (!graph.has(MAIN)) problems.push(`There is no ${MAIN} to start from.`);
  for (const [name, chain] of loadedBy(graph, MAIN))
    if (FOR_WORKERS.includes(name)) problems.push(`The main process loads ${name}: ${chain.join(" > ")}.`);
  return [...new Set(problems)];
}

function problemOf(file, to) {
  const [own, other] = [partOf(file), partOf(to)];
  if (own === other) return undefined;
  if (other === "..") return "the SDK is imported as #sdk or #gen/…";
  if (other === "cli") return "nothing imports the command line";
  if (["app.ts", "worker.ts", "sealed-kinds.ts"].includes(other) && own !== "app.ts" && own !== "cli")
    return "it joins the services, and is above them";
  // A restore runs in the command line's process.
  if (!SERVICES[other] || (own === "cli" && to === "backup/restore.ts")) return undefined;
  if (!JOINERS[own] && !SERVICES[own]) return "a lower folder imports no service";
  if (SERVICES[own] && !SERVICES[own].includes(other)) return `${own} may not depend on ${other}`;
  const entries = (JOINERS[own] ?? ["index.ts", "jobs.ts"]).map((entry) => `${other}/${entry}`);
  return entries.includes(to) ? undefined : `use ${entries.join(" or ")}`;
}
