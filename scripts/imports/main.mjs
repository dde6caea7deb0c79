// Fails if an import in server/src breaks a rule.
import { join } from "node:path";
import { root } from "../run.mjs";
import { readGraph } from "./graph.mjs";
import { brokenRules } from "./rules.mjs";

for (const problem of brokenRules(readGraph(join(root, "server/src")))) {
  console.error(problem);
  process.exitCode = 1;
}
