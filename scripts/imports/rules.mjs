// The import rules of docs/architecture.md, for server/src. Type imports count like any other.
import { cyclesIn, loadedBy } from "./graph.mjs";

/** The floors from the top down. A file may import its own floor and those below it. */
const FLOORS = [
  "testing",
  "main.ts",
  "app.ts",
  "worker.ts",
  "cli",
  "config",
  "transport",
  "services",
  "graphics",
  "platform",
  "api",
  "lib",
];

/** Each service, with the other services that it may import. */
const SERVICES = {
  sites: [],
  "object-store": ["sites", "assets"],
  content: ["sites", "object-store", "assets"],
  assets: ["sites"],
  installation: [],
  mail: ["sites"],
  identity: ["object-store", "mail"],
  pages: ["sites", "mail", "object-store", "content"],
  "image-ops": ["assets"],
  "text-layout": ["assets", "image-ops"],
  "image-cache": ["object-store", "assets", "image-ops"],
};

/** The entry files of a service that each floor may import. */
const ENTRY_FILES = {
  "app.ts": ["index.ts"],
  "worker.ts": ["tasks.ts"],
  // A restore runs in the command line's process. Like checks.ts, it is loaded only by the command that needs it.
  cli: ["offline.ts", "checks.ts", "restore.ts"],
  config: ["settings.ts"],
  services: ["index.ts", "tasks.ts"],
};

/** These packages decode images and fonts, parse fetched pages or compute diffs, which is work for a worker process. */
const FOR_WORKERS = [
  "sharp",
  "canvas",
  "@imagemagick/magick-wasm",
  "harfbuzzjs",
  "woff2-encoder",
  "@napi-rs/woff-build",
  "parse5",
  "diff",
];
const MAIN = "main.ts";

const floorOf = (file) => file.split("/")[0];
const serviceOf = (file) => /^services\/([^/]+)\//.exec(file)?.[1];

/** Returns a sentence for each file or import that breaks a rule. */
export function brokenRules(graph) {
  const problems = [];
  for (const [file, imports] of graph) {
    if (!FLOORS.includes(floorOf(file))) problems.push(`${file} is on no floor.`);
    else if (serviceOf(file) && !SERVICES[serviceOf(file)]) problems.push(`${file} is in no listed service.`);
    else
      for (const { to, isPackage } of imports) {
        const problem = isPackage ? packageProblem(file, to) : fileProblem(file, to);
        if (problem) problems.push(`${file} imports ${to}: ${problem}.`);
      }
  }
  for (const cycle of cyclesIn(graph)) problems.push(`These files import each other: ${cycle.join(" > ")}.`);
  if (!graph.has(MAIN)) problems.push(`There is no ${MAIN} to start from.`);
  for (const [name, chain] of loadedBy(graph, MAIN))
    if (FOR_WORKERS.includes(name)) problems.push(`The main process loads ${name}: ${chain.join(" > ")}.`);
  return [...new Set(problems)];
}

function packageProblem(file, name) {
  if (floorOf(file) === "lib" && name.startsWith("#")) return "lib knows nothing of Plinth's API";
  if (name === "@grpc/grpc-js" && !/^(cli|transport\/grpc)\//.test(file)) return "only transport/grpc serves gRPC";
}

function fileProblem(file, to) {
  const [own, other] = [floorOf(file), floorOf(to)];
  if (other === "..") return "the SDK is imported as #sdk or #gen/…";
  if (FLOORS.indexOf(other) < FLOORS.indexOf(own)) return `${other} is above ${own}`;
  if (file.startsWith("transport/admission/") && /^transport\/(grpc|connect|http)\//.test(to))
    return "admission is shared by the transports, and knows none of them";

  const [from, service] = [serviceOf(file), serviceOf(to)];
  if (!service || service === from) return undefined;
  if (!ENTRY_FILES[own] || (own === "services" && !from)) return "only app.ts joins it to a service";
  if (from && !SERVICES[from].includes(service)) return `${from} may not depend on ${service}`;
  const entries = ENTRY_FILES[own].map((entry) => `services/${service}/${entry}`);
  return entries.includes(to) ? undefined : `use ${entries.join(" or ")}`;
}
