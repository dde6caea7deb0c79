// Fails if a file in server/src breaks a rule on imports, or names a table that is not its own.
import { join } from "node:path";
import { root } from "../run.mjs";
import { graphOf, readSources } from "./graph.mjs";
import { brokenRules } from "./rules.mjs";
import { brokenTableRules } from "./tables.mjs";

const sources = readSources(join(root, "server/src"));
for (const problem of [...brokenRules(graphOf(sources)), ...brokenTableRules(sources)]) {
  console.error(problem);
  process.exitCode = 1;
}
